//! Every SQL function and its arguments, so that a rule is tested on all of them at once.

pub struct Function {
    pub name: &'static str,
    pub args: &'static [&'static str],
    /// How many of `args` must be given.
    pub required: usize,
    /// The visible columns. A scalar has none.
    pub columns: &'static [&'static str],
}

const fn scalar(name: &'static str, args: &'static [&'static str], required: usize) -> Function {
    Function { name, args, required, columns: &[] }
}

const fn table(
    name: &'static str,
    args: &'static [&'static str],
    required: usize,
    columns: &'static [&'static str],
) -> Function {
    Function { name, args, required, columns }
}

/// How many of [`FUNCTIONS`] are the paper's, with their helpers. The rest are for a job.
const PAPER: usize = 14;

pub const FUNCTIONS: &[Function] = &[
    scalar("seg_embed", &["text", "pat", "f", "options"], 3),
    scalar("min_segments", &["text", "pat", "options"], 2),
    scalar("seg_lcs", &["a", "b", "f", "options"], 3),
    scalar("seg_lcs_indep", &["a", "b", "fa", "fb", "options"], 4),
    scalar("seg_span", &["text", "pat", "f", "options"], 3),
    scalar("seg_similarity", &["a", "b", "f", "options", "cutoff"], 3),
    scalar("seg_highlight", &["text", "pat", "open", "close", "options"], 4),
    scalar("seg_length", &["x", "options"], 1),
    scalar("seg_revcomp", &["dna"], 1),
    scalar("seg_version", &[], 0),
    scalar("seg_debug", &[], 0),
    table(
        "seg_segments",
        &["text", "pat", "f", "options"],
        2,
        &["ordinal", "text_pos", "text_len", "pat_pos", "pat_len", "symbols", "segment"],
    ),
    table(
        "seg_matches",
        &["text", "pat", "f", "options"],
        3,
        &["ordinal", "text_pos", "text_len", "segments", "excerpt"],
    ),
    table(
        "seg_lcs_segments",
        &["a", "b", "f", "options"],
        3,
        &["ordinal", "a_pos", "a_len", "b_pos", "b_len", "symbols", "segment"],
    ),
    scalar("seg_score", &["text", "query", "options"], 2),
    scalar("seg_score_highlight", &["text", "query", "open", "close", "options"], 4),
    scalar("seg_overlap", &["a", "b"], 2),
    scalar("seg_text", &["value", "encoding"], 1),
    table(
        "seg_passages",
        &["a", "b", "least", "options"],
        3,
        &["ordinal", "a_pos", "a_len", "b_pos", "b_len", "symbols", "new_symbols", "segment"],
    ),
    table(
        "seg_diff",
        &["a", "b", "options"],
        2,
        &["ordinal", "kind", "a_first", "a_count", "b_first", "b_count", "a_text", "b_text"],
    ),
    scalar("seg_patch", &["a", "b", "options"], 2),
    table(
        "seg_copies",
        &["a", "b", "least", "options"],
        3,
        &["ordinal", "a_name", "b_name", "a_pos", "a_len", "b_pos", "b_len", "symbols", "new_symbols", "segment"],
    ),
    table("seg_fasta", &["data"], 1, &["ordinal", "name", "description", "sequence"]),
    table(
        "seg_exons",
        &["genome", "transcript", "options"],
        2,
        &[
            "ordinal",
            "strand",
            "genome_pos",
            "genome_len",
            "transcript_pos",
            "transcript_len",
            "edits",
            "signal",
            "score",
        ],
    ),
];

impl Function {
    /// The paper's functions and their helpers, which share their options and their rules for symbols.
    pub fn of_the_paper() -> impl Iterator<Item = &'static Self> {
        FUNCTIONS[..PAPER].iter()
    }

    /// Those of them that have the argument `arg`.
    pub fn taking(arg: &str) -> impl Iterator<Item = &'static Self> {
        Self::of_the_paper().filter(move |function| function.args.contains(&arg))
    }

    /// Those of them that give rows.
    pub fn tables() -> impl Iterator<Item = &'static Self> {
        Self::of_the_paper().filter(|function| function.is_table())
    }

    pub fn all_tables() -> impl Iterator<Item = &'static Self> {
        FUNCTIONS.iter().filter(|function| function.is_table())
    }

    pub fn is_table(&self) -> bool {
        !self.columns.is_empty()
    }

    /// A call with every argument: the SQL beside its name in `given`, or else a small input that matches.
    ///
    /// Besides an argument's own name, `first` and `second` name the two inputs and `bound` names `f`, `fa` and `fb`.
    pub fn call(&self, given: &[(&str, &str)]) -> String {
        self.call_with(self.args.len(), given)
    }

    /// The same with the first `count` arguments alone.
    pub fn call_with(&self, count: usize, given: &[(&str, &str)]) -> String {
        let arguments = self.args[..count].iter().map(|&arg| {
            let (role, default) = match arg {
                "a" | "b" if self.name == "seg_copies" => (arg, r#"'{"p": "ab_cd", "q": "abcd"}'"#),
                "text" | "a" | "x" | "value" => ("first", "'ab_cd'"),
                "dna" => ("first", "'acgt'"),
                "pat" | "b" | "query" => ("second", "'abcd'"),
                "f" | "fa" | "fb" => ("bound", "2"),
                "data" => (arg, "'>one' || char(10) || 'ACGT'"),
                "genome" | "transcript" => (arg, "'ATGGCTAAGCTTCGACGGTCATTCCATCGGATTACAGTTACTGGACGTCAAGCTGACCTTGAA'"),
                "least" => (arg, "2"),
                "open" => (arg, "'['"),
                "close" => (arg, "']'"),
                "cutoff" => (arg, "0"),
                _ => (arg, "''"),
            };
            given.iter().find(|(name, _)| [arg, role].contains(name)).map_or(default, |(_, sql)| sql)
        });
        format!("{}({})", self.name, arguments.collect::<Vec<_>>().join(", "))
    }

    /// A query for the result of [`call`](Self::call).
    pub fn query(&self, given: &[(&str, &str)]) -> String {
        self.select(&self.call(given))
    }

    pub fn select(&self, call: &str) -> String {
        format!("SELECT {}{call}", if self.is_table() { "* FROM " } else { "" })
    }
}
