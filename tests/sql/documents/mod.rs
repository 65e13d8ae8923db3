//! The functions for documents, and the recipes for documents and duplicates.

mod copies;
mod diff;
mod diff_recipe;
mod duplicate_recipes;
mod essay_recipe;
mod passages;
mod patch;
mod recipes;
pub mod saved;
mod text;

use crate::oracle::spelling::{Alphabet, Form};

const ACCENTS: Alphabet = Alphabet::new("nocase loose", &["e|É|e\u{301}", "'|’", "東", "😀"]);
const WORDS: Alphabet = Alphabet { separators: " |, |\r\n", ..Alphabet::new("words nocase", &["a|A", "ab", "été"]) };

/// One for each way in which symbols are numbered and placed.
const ALPHABETS: [Alphabet; 10] = [
    Alphabet::new("", &["a", "b", "A"]),
    Alphabet::new("", &["a", "é", "東", "😀"]),
    ACCENTS,
    Alphabet { form: Form::Blob, ..ACCENTS },
    WORDS,
    Alphabet { form: Form::Blob, ..WORDS },
    Alphabet {
        separators: "| |\u{A0}\n",
        ..Alphabet::new("words punctuation", &["東", "<", "≠|=\u{338}", "🇫🇷", "👩\u{200D}🚀", "1\u{FE0F}\u{20E3}"])
    },
    Alphabet {
        separators: "\n|\r\n",
        ..Alphabet::new("lines nospace", &["a", "a+b|  a + b|\ta+b ", "a-b", "é|e\u{301}"])
    },
    Alphabet { separators: "| |\n\t", ..Alphabet::new("nospace", &["a", "b", "é"]) },
    Alphabet::new("dna", &["a|A", "t|T|u|U", "n|N", "c"]),
];
