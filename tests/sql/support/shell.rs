//! The real sqlite3 shell, started in the repository's root.

use std::ffi::OsString;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::{library, repository};

/// The values of `SEGSUB_SIMD`. A level that the CPU lacks falls to the best one below it.
pub const SIMD_LEVELS: [&str; 7] = ["avx512", "avx2", "sse4.2", "sse2", "neon", "simd128", "scalar"];

/// A path as an SQL string, which the shell's dot commands take too.
pub fn quote(path: &Path) -> String {
    format!("'{}'", path.display())
}

pub struct Shell(Command);

pub struct Transcript {
    pub out: String,
    pub errors: String,
    /// Whether the exit status was 0.
    pub succeeded: bool,
}

fn program() -> OsString {
    std::env::var_os("SEGSUB_SQLITE3").unwrap_or("sqlite3".into())
}

impl Shell {
    pub fn new() -> Self {
        Self(Command::new(program()))
    }

    /// A shell whose address space is capped.
    pub fn capped(mebibytes: usize) -> Self {
        let mut command = Command::new("sh");
        command.arg("-c").arg(format!("ulimit -v {} && exec \"$0\" \"$@\"", mebibytes * 1024)).arg(program());
        Self(command)
    }

    pub fn at_level(level: &str) -> Self {
        let mut shell = Self::new();
        shell.0.env("SEGSUB_SIMD", level);
        shell
    }

    /// Adds `-cmd COMMAND` to the command line.
    pub fn command(mut self, command: &str) -> Self {
        self.0.args(["-cmd", command]);
        self
    }

    /// Runs `sql/NAME` with parameters such as `(":genome", "my genome.fa")` on the command line, as the manual does.
    /// A table that the recipe would draw as a box comes as lines of `a|b|c`, without its headings.
    #[track_caller]
    pub fn recipe(name: &str, parameters: &[(&str, &str)]) -> Transcript {
        let script = std::fs::read_to_string(repository().join("sql").join(name)).unwrap();
        let lines = script.lines().map(|line| if line.starts_with(".mode box") { ".mode list" } else { line });
        let set = |shell: Self, (name, value): &(&str, &str)| {
            shell.command(&format!(".param set {name} \"{}\"", value.replace('\\', "\\\\").replace('"', "\\\"")))
        };
        parameters.iter().fold(Self::new(), set).try_file(&lines.map(|line| format!("{line}\n")).collect::<String>())
    }

    /// Starts `script` as a user would from a file, but with `./libsegsub` standing for the library under test.
    fn start_file(mut self, script: &str) -> Child {
        let mut input = tempfile::tempfile().unwrap();
        let script = script.replace(".load ./libsegsub\n", &format!(".load {}\n", quote(&library())));
        input.write_all(script.as_bytes()).unwrap();
        input.rewind().unwrap();
        // An empty start-up file keeps the user's own ~/.sqliterc out.
        let no_settings = if cfg!(windows) { "NUL" } else { "/dev/null" };
        self.0.args(["-batch", "-init", no_settings]).current_dir(repository());
        self.0.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("the sqlite3 shell")
    }

    /// Loads the library, then starts `script`.
    pub fn start(self, script: &str) -> Child {
        self.start_file(&format!(".load ./libsegsub\n{script}\n"))
    }

    /// Waits for a shell, and asserts that no signal ended it.
    #[track_caller]
    pub fn finish(child: Child) -> Transcript {
        let output = child.wait_with_output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        // The shell for Windows ends its lines with CRLF.
        let [out, errors] = [out, errors].map(|text| if cfg!(windows) { text.replace("\r\n", "\n") } else { text });
        assert!(output.status.code().is_some(), "the shell died: {}\n{out}\n{errors}", output.status);
        Transcript { out, errors, succeeded: output.status.success() }
    }

    /// The output of a script that must run without an error.
    #[track_caller]
    pub fn run(self, script: &str) -> String {
        Self::finish(self.start(script)).clean()
    }

    /// The same for a script that loads the library itself.
    #[track_caller]
    pub fn run_file(self, script: &str) -> String {
        self.try_file(script).clean()
    }

    /// Runs a script that loads the library itself, and that may fail.
    #[track_caller]
    pub fn try_file(self, script: &str) -> Transcript {
        Self::finish(self.start_file(script))
    }
}

impl Transcript {
    /// The output of a run that must have had no error.
    #[track_caller]
    pub fn clean(self) -> String {
        assert_eq!(self.errors, "", "after printing {:.2000}", self.out);
        self.out
    }

    /// Asserts that the run ended with a failing status, printed no result, and said each of `words`.
    #[track_caller]
    pub fn refused(&self, words: &[&str]) {
        assert!(!self.succeeded && self.out.is_empty(), "printed {:.2000}{}", self.out, self.errors);
        for word in words {
            assert!(self.errors.contains(word), "no {word} in {}", self.errors);
        }
    }
}

/// A little more than the address space of a shell that has loaded the library, in MiB.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn smallest_cap() -> usize {
    let out = Shell::new().run(".shell grep VmPeak /proc/$PPID/status");
    out.split_whitespace().nth(1).unwrap().parse::<usize>().unwrap() / 1024 + 2
}
