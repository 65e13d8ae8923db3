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
    Function {
        name: "seg_segments",
        args: &["text", "pat", "f", "options"],
        required: 2,
        columns: &["ordinal", "text_pos", "text_len", "pat_pos", "pat_len", "symbols", "segment"],
    },
    Function {
        name: "seg_matches",
        args: &["text", "pat", "f", "options"],
        required: 3,
        columns: &["ordinal", "text_pos", "text_len", "segments", "excerpt"],
    },
    Function {
        name: "seg_lcs_segments",
        args: &["a", "b", "f", "options"],
        required: 3,
        columns: &["ordinal", "a_pos", "a_len", "b_pos", "b_len", "symbols", "segment"],
    },
];

impl Function {
    /// The paper's functions and their helpers: all that 0.1.0 had.
    pub fn released() -> impl Iterator<Item = &'static Self> {
        FUNCTIONS.iter()
    }

    /// The functions that have the argument `arg`.
    pub fn taking(arg: &str) -> impl Iterator<Item = &'static Self> {
        FUNCTIONS.iter().filter(move |function| function.args.contains(&arg))
    }

    pub fn tables() -> impl Iterator<Item = &'static Self> {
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
                "text" | "a" | "x" => ("first", "'ab_cd'"),
                "dna" => ("first", "'acgt'"),
                "pat" | "b" => ("second", "'abcd'"),
                "f" | "fa" | "fb" => ("bound", "2"),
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
