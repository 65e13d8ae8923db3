//! The command line.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

pub const USAGE: &str = "\
usage: cargo bench --bench workloads -- [FLAGS] [WORKLOADS]

  --verbose     also print each pattern of S1 and S2, and each f of R1
  --ours        skip the textbook tables and the peers, for profiling (also --ours-only)
  --tuning      Q2 to Q8 on the half of the queries that is for tuning; --verbose then lists the misses
  --scale       time and peak memory at 10x the size
  --large       I1 to I4 and A5 on 10 million rows and 200,000 names, A1 to A4 on a million; takes minutes
  --rows N      I1, I2, I4 and A1 to A5 on N rows
  --last-release  our own time beside that of the library in SEGSUB_LAST_RELEASE
  --levels      our own time at each SIMD level of this CPU
  --full        the sizes and values that take many minutes
  --smoke       shrink every input, to check the harness and the answers
  --chart FILE  draw R1's time against f as an SVG
  --json        print only our own times and answers, as JSON
  --simd-level  print only the SIMD level in use

--scale and --levels run S1 to L6 unless workloads are named.
SEGSUB_LIB names the library, and SEGSUB_DATA the folder of real paths and essays.
If SEGSUB_LAST_RELEASE names the last release's library, Q2 to Q8 show its figures too.";

#[derive(Default)]
pub struct Settings {
    pub help: bool,
    pub verbose: bool,
    pub ours_only: bool,
    pub scale: bool,
    pub large: bool,
    pub rows: Option<usize>,
    pub tuning: bool,
    pub last_release: bool,
    pub levels: bool,
    pub full: bool,
    pub smoke: bool,
    pub json: bool,
    pub simd_level: bool,
    pub chart: Option<PathBuf>,
    pub ids: Vec<String>,
}

impl Settings {
    pub fn parse(mut args: impl Iterator<Item = String>) -> Result<Self> {
        let mut settings = Self::default();
        while let Some(arg) = args.next() {
            match arg.as_str() {
                // Cargo appends this one.
                "--bench" => {}
                "--help" | "-h" => settings.help = true,
                "--verbose" => settings.verbose = true,
                "--ours" | "--ours-only" => settings.ours_only = true,
                "--scale" => settings.scale = true,
                "--large" => settings.large = true,
                "--rows" => {
                    let rows = args.next().and_then(|rows| rows.parse().ok()).filter(|&rows| rows > 0);
                    settings.rows = Some(rows.context("--rows needs a number above 0")?);
                }
                "--tuning" => settings.tuning = true,
                "--last-release" => settings.last_release = true,
                "--levels" => settings.levels = true,
                "--full" => settings.full = true,
                "--smoke" => settings.smoke = true,
                "--json" => settings.json = true,
                "--simd-level" => settings.simd_level = true,
                "--chart" => {
                    let file = args.next().filter(|file| !file.starts_with("--"));
                    settings.chart = Some(file.context("--chart needs a file name")?.into());
                }
                flag if flag.starts_with('-') => bail!("unknown flag {flag}\n\n{USAGE}"),
                _ => settings.ids.push(arg),
            }
        }
        settings.ours_only |= settings.scale || settings.levels || settings.last_release || settings.json;
        ensure!(
            settings.chart.is_none() || !settings.ours_only,
            "--chart draws a peer's time, which --ours, --scale, --levels, --last-release and --json do not measure"
        );
        Ok(settings)
    }

    /// The length to use where a workload is defined with `nominal`.
    pub fn size(&self, nominal: usize) -> usize {
        // A root brings 100 MB down to 20 kB and still leaves an exon some bases.
        let size = if self.smoke { 2 * nominal.isqrt() } else { nominal };
        if self.scale { 10 * size } else { size }
    }
}
