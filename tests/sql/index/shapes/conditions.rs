//! Random conditions on the index `t`, each with its meaning: a condition on an ordinary table, in scalar functions.

use fastrand::Rng;

use super::forms::Form;

/// The values of the parameters `?1`, `?2` and so on, as SQL. A value that is among them is sometimes bound.
pub const PARAMETERS: [&str; 6] = ["NULL", "'nocase'", "'notypos'", "'map'", "2", "0.5"];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Search,
    /// `MATCH` on the last column.
    SearchOneColumn,
    Embeds,
    Resembles,
    Overlaps,
}

#[derive(Default)]
pub struct Condition {
    /// The terms that say what to look for, and any on ordinary columns.
    pub terms: Vec<String>,
    /// The terms that give `f`, `cutoff` and `options`, or bound `score`. None is true of a row of NULLs.
    pub arguments: Vec<String>,
    pub meaning: String,
    /// What the column `score` means, if just one query can have found the row.
    pub score: Option<String>,
}

impl Condition {
    pub fn all_terms(&self) -> String {
        [&self.terms[..], &self.arguments].concat().join(" AND ")
    }
}

pub struct Writer<'a> {
    pub rng: &'a mut Rng,
    pub form: &'a Form,
    /// Whether to keep to what the manual shows, which must never be an error.
    pub by_the_manual: bool,
    /// Whether to look for `probe.text`, from another table of the statement, in place of a constant.
    pub joined: bool,
    /// Whether to write each probe as `column = value`, as the manual asks of two that are joined by `AND`.
    pub plain_probes: bool,
    pub written: Written,
}

/// What a condition turned out to hold, of the things that the manual lists as impossible for the index to notice in
/// some statements.
#[derive(Default)]
pub struct Written {
    /// Two probes that a row must both match.
    pub two_probes: bool,
    /// A `MATCH` on one column, with a test of `score`.
    pub match_and_score: bool,
    /// A test of `options` inside an expression.
    pub hidden_options: bool,
}

impl Writer<'_> {
    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    /// True once in `times`, and never when keeping to the manual.
    pub fn strays(&mut self, times: usize) -> bool {
        !self.by_the_manual && self.rng.usize(..times) == 0
    }

    pub fn condition(&mut self) -> Condition {
        let mut condition = if self.strays(5) { self.two_queries() } else { self.one_query() };
        if self.rng.usize(..3) == 0 {
            let [term, meaning] = self.filter();
            if self.strays(4) {
                let terms = vec![format!("({} OR {term})", condition.all_terms())];
                return Condition {
                    terms,
                    meaning: format!("({} OR {meaning})", condition.meaning),
                    ..Default::default()
                };
            }
            condition.terms.push(term);
            condition.meaning += &format!(" AND {meaning}");
        }
        self.rng.shuffle(&mut condition.terms);
        self.rng.shuffle(&mut condition.arguments);
        condition
    }

    /// A term on the ordinary columns, for the index and for the ordinary table.
    fn filter(&mut self) -> [String; 2] {
        let [one, other] = [(); 2].map(|()| self.form.key_of(self.rng.usize(1..8)));
        let (column, test) = self.pick(&[
            ("", format!("= {one}")),
            ("", format!("> {one}")),
            ("", format!("<= {one}")),
            ("", format!("!= {one}")),
            ("", format!("IN ({one}, {other})")),
            ("", "IN (SELECT id FROM shelf WHERE is_public)".into()),
            ("name", "= ''".into()),
            ("name", "= 'docs/map.md'".into()),
            ("name", "LIKE 'src%'".into()),
            ("name", "IS NULL".into()),
        ]);
        [self.form.key(), "id"].map(|key| format!("t.{} {test}", if column.is_empty() { key } else { column }))
    }

    /// Two queries joined by `OR` or `AND`. They may share their options, which then stand outside.
    fn two_queries(&mut self) -> Condition {
        if self.rng.bool() {
            let [one, other] = [(); 2].map(|()| self.one_query());
            let terms = vec![format!("({} OR {})", one.all_terms(), other.all_terms())];
            return Condition {
                terms,
                meaning: format!("({} OR {})", one.meaning, other.meaning),
                ..Default::default()
            };
        }
        // Two queries that are joined by AND share every argument, so these have none but the options.
        let (kinds, joint) = self.pick(&[
            ([Kind::Embeds, Kind::Embeds], "OR"),
            ([Kind::Embeds, Kind::Search], "OR"),
            ([Kind::Search, Kind::Resembles], "OR"),
            ([Kind::Search, Kind::Search], "AND"),
            ([Kind::Search, Kind::SearchOneColumn], "AND"),
        ]);
        let options = self.pick(&["''", "'nocase'"]);
        self.plain_probes = joint == "AND";
        let [one, other] = kinds.map(|kind| self.query(kind, options, joint == "OR"));
        Condition {
            terms: vec![format!("({} {joint} {})", one.all_terms(), other.all_terms())],
            arguments: Vec::from_iter((options != "''").then(|| self.equal("options", options))),
            meaning: format!("({} {joint} {})", one.meaning, other.meaning),
            score: None,
        }
    }

    fn one_query(&mut self) -> Condition {
        use Kind::*;
        let kind = self.pick(&[Search, Search, Search, SearchOneColumn, Embeds, Embeds, Resembles, Overlaps]);
        let second = if self.form.columns.len() > 1 { "'column=2'" } else { "''" };
        let options = match kind {
            Search | SearchOneColumn => self.pick(&["''", "''", "'notypos'", "'f=1'"]),
            Embeds | Resembles => self.pick(&["''", "'nocase'", "'nocase'", second]),
            Overlaps => self.pick(&["''", second]),
        };
        let mut condition = self.query(kind, options, true);
        if options != "''" {
            condition.arguments.push(self.equal("options", options));
        } else if self.strays(8) {
            condition.terms.push("(?1 IS NULL OR t.options = ?1)".into());
        }
        condition
    }

    /// A query under `options`, but without the term that gives them.
    fn query(&mut self, kind: Kind, options: &str, may_bound_score: bool) -> Condition {
        let mut arguments = Vec::new();
        let f = self.pick(&["1", "2", "3"]);
        if matches!(kind, Kind::Embeds | Kind::Resembles) {
            let several = self.pick(&[format!("t.f IN (1, {f})"), format!("t.f <= {f}")]);
            arguments.push(if self.strays(12) { several } else { self.equal("f", f) });
        }
        let mut least = "0";
        if kind == Kind::Resembles || (kind != Kind::Embeds && may_bound_score && self.rng.usize(..4) == 0) {
            least = self.pick(&["0.31", "0.5", "0.77"]);
            // To compare the cutoff is to ask for the rows that any such cutoff lets through.
            let compared = self.pick(&[">= {}", "BETWEEN {} AND 0.9", "IN (0.9, {})"]).replace("{}", least);
            arguments.push(if self.strays(4) { format!("t.cutoff {compared}") } else { self.equal("cutoff", least) });
        }

        let (term, probes, joint) = self.looking_for(kind);
        let mut test = ">= 0".to_owned();
        if kind != Kind::Embeds && may_bound_score && joint != "AND" && self.rng.usize(..3) == 0 {
            // A row that two probes find has two scores, and only a bound from below is sure to keep the better one.
            let tests = [">= 0.5", ">= ?6", "> 0.8", "> 0", ">= 1", "< 0.8", "BETWEEN 0.4 AND 0.9", "!= 1"];
            test = self.pick(&tests[..if probes.len() == 1 { tests.len() } else { 5 }]).into();
            arguments.push(format!("t.score {test}"));
            self.written.match_and_score |= kind == Kind::SearchOneColumn;
        }

        let scores: Vec<_> = probes.iter().map(|probe| self.scalar(kind, probe, f, options)).collect();
        let finds = |score: &String| format!("({score} > 0 AND {score} >= {least} AND {score} {test})");
        Condition {
            terms: vec![term],
            arguments,
            meaning: format!("({})", scores.iter().map(finds).collect::<Vec<_>>().join(&format!(" {joint} "))),
            score: (kind != Kind::Embeds && scores.len() == 1).then(|| scores[0].clone()),
        }
    }

    /// The term that says what to look for, the probes in it, and whether a row must match any of them or all.
    fn looking_for(&mut self, kind: Kind) -> (String, Vec<&'static str>, &'static str) {
        let (column, constants) = match kind {
            Kind::Search | Kind::SearchOneColumn => ("search", ["'map'", "'main'", "'Main'", "'src mpa'", "'notes'"]),
            Kind::Embeds => ("embeds", ["'map'", "'MAP'", "'OTER'", "'mainrs'", "'ote'"]),
            Kind::Resembles => ("resembles", ["'doc/map.md'", "'SRC/MAIN.RS'", "'others'", "'map notes'", "'map'"]),
            Kind::Overlaps => ("overlaps", ["'map docs'", "'Main'", "'others'", "'map notes'", "'map'"]),
        };
        let one = if self.joined { "probe.text" } else { self.pick(&constants) };
        let other = if self.strays(10) { "NULL" } else { self.pick(&constants) };
        let last = self.form.columns.last().unwrap();
        let has_two = !self.plain_probes && self.strays(3);
        let way = self.rng.usize(..if kind == Kind::SearchOneColumn { 2 } else { 4 });
        let is_plain = self.plain_probes || (has_two && way == 1);
        let mut term = |probe| match kind {
            Kind::SearchOneColumn => format!("t.{last} MATCH {}", self.value(probe)),
            Kind::Search if self.rng.usize(..5) == 0 => format!("t.t MATCH {}", self.value(probe)),
            _ if is_plain => format!("t.{column} = {}", self.value(probe)),
            _ => self.equal(column, probe),
        };
        let (first, second) = (term(one), term(other));
        if !has_two {
            return (first, vec![one], "OR");
        }
        let (term, joint) = match way {
            0 => (format!("({first} OR {second})"), "OR"),
            1 => (format!("{first} AND {second}"), "AND"),
            2 => (format!("t.{column} IN ({one}, {other})"), "OR"),
            _ => (format!("t.{column} IN (SELECT {one} UNION ALL SELECT {other})"), "OR"),
        };
        self.written.two_probes |= joint == "AND";
        (term, vec![one, other], joint)
    }

    /// The scalar call that is above 0 for the rows that a query finds.
    fn scalar(&self, kind: Kind, probe: &str, f: &str, options: &str) -> String {
        let (value, options) = if options == "'column=2'" { ("t.note", "''") } else { ("t.name", options) };
        match kind {
            Kind::Search if self.form.columns.len() > 1 => {
                format!("seg_score(json_array(t.name, t.note), {probe}, {options} || ' json')")
            }
            Kind::Search | Kind::SearchOneColumn => {
                format!("seg_score(t.{}, {probe}, {options})", self.form.columns.last().unwrap())
            }
            Kind::Embeds => format!("seg_embed({value}, {probe}, {f}, {options})"),
            Kind::Resembles => format!("seg_similarity({value}, {probe}, {f}, {options})"),
            Kind::Overlaps => format!("seg_overlap({value}, {probe})"),
        }
    }

    /// One of the ways to write a value.
    fn value(&mut self, value: &str) -> String {
        match (self.rng.usize(..5), PARAMETERS.iter().position(|&bound| bound == value)) {
            (0, _) => format!("(SELECT {value})"),
            (1 | 2, Some(place)) => format!("?{}", place + 1),
            _ => value.into(),
        }
    }

    /// One of the ways to say that a hidden column has a value.
    fn equal(&mut self, column: &str, value: &str) -> String {
        let (column, may_be_null, value) =
            (format!("t.{column}"), ["NULL", "probe.text"].contains(&value), self.value(value));
        if !self.strays(4) {
            return self.pick(&[format!("{column} = {value}"), format!("{value} = {column}")]);
        }
        self.written.hidden_options |= column == "t.options";
        let ways = [
            format!("{column} IN ({value})"),
            format!("{column} IN ({value}, {value})"),
            format!("{column} IN (SELECT {value})"),
            format!("{column} = {value} AND {column} = {value}"),
            format!("({column} = {value} OR 0)"),
            format!("NOT {column} != {value}"),
            format!("{column} IS {value}"),
            format!("({value} IS NULL OR {column} = {value})"),
        ];
        // With NULL, the last two say something else.
        self.pick(&ways[..ways.len() - if may_be_null { 2 } else { 0 }])
    }
}
