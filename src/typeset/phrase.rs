//! Cuts a judgment's text into the pieces that are set differently: keywords, names, indices, symbols.
//! No piece is lost or moved, so the typeset phrase reads as the text did.

use std::collections::BTreeSet;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::escape::{self, one_line};

/// The printed width of an average character, in hundredths of an em, the unit of all printed widths.
pub const COLUMN: usize = 50;

/// ASCII spellings that every system reads as the symbol, replaced where they stand between spaces.
const SPELLINGS: [(&str, char); 12] = [
    ("->", '→'),
    ("=>", '⇒'),
    ("==>", '⇓'),
    ("===>", '⟹'),
    ("<==>", '⟺'),
    ("->>", '↠'),
    ("|->", '↦'),
    ("|-", '⊢'),
    ("-/->", '↛'),
    ("<=", '≤'),
    (">=", '≥'),
    ("!=", '≠'),
];

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Keyword(String),
    Name(String),
    Number(String),
    Symbol(char),
    /// Letters and digits.
    Subscript(String),
    /// A name or a number that followed `^`.
    Exponent(String),
    /// The `*` or `+` of a relation's closure.
    Closure(char),
    Primes(usize),
    /// A space that the rules of mathematical spacing supply or drop by themselves.
    Space,
    /// A space that must be seen, as in `f x`.
    Gap,
}

/// A proof-file line, with nothing in it that a terminal would obey. Unlike a phrase, it keeps its runs of spaces.
pub fn source_line(text: &str) -> String {
    escape::terminal(&text.trim().replace(char::is_whitespace, " ")).into_owned()
}

pub fn pieces(text: &str, keywords: &BTreeSet<String>) -> Vec<Piece> {
    let mut out = Vec::new();
    for chunk in one_line(text).replace(" ^ ", "^").split(' ') {
        let next = chunk_pieces(chunk, keywords);
        if let (Some(left), Some(right)) = (out.last(), next.first()) {
            let after_relation = matches!(out[..], [.., Piece::Symbol(c), Piece::Subscript(_)] if is_relation(c));
            let is_sign = matches!((left, &next[..]), (Piece::Keyword(_), [Piece::Symbol('-' | '−'), _, ..]));
            // TeX spaces one bar as a relation, but not two.
            let beside_bars = chunk == "||" || out.ends_with(&[Piece::Symbol('|'), Piece::Symbol('|')]);
            let seen = beside_bars || !after_relation && ends_operand(left) && (is_sign || starts_operand(right));
            out.push(if seen { Piece::Gap } else { Piece::Space });
        }
        out.extend(next);
    }
    out
}

/// The pieces of a stretch of text with no space in it.
fn chunk_pieces(chunk: &str, keywords: &BTreeSet<String>) -> Vec<Piece> {
    if let Some(relation) = relation(chunk) {
        return relation;
    }
    let mut out = Vec::new();
    let mut rest = chunk;
    while let Some(first) = rest.chars().next() {
        if first.is_ascii_digit() {
            let (digits, after) = take(rest, |c| c.is_ascii_digit());
            out.push(Piece::Number(digits.into()));
            rest = after;
        } else if first.is_alphabetic() && first != 'λ' {
            let (word, after) = take(rest, |c| c.is_alphanumeric() || c == '_');
            let (primes, after) = take(after, |c| matches!(c, '\'' | '′' | '’'));
            push_word(word, keywords.contains(word), &mut out);
            out.extend((!primes.is_empty()).then(|| Piece::Primes(primes.chars().count())));
            rest = after;
        } else if let Some((exponent, after)) = exponent(rest).filter(|_| out.last().is_some_and(is_base)) {
            out.push(Piece::Exponent(exponent.into()));
            rest = after;
        } else {
            out.push(Piece::Symbol(first));
            rest = &rest[first.len_utf8()..];
        }
    }
    out
}

/// A relation that stands alone, perhaps with a short tag and a closure: `→`, `->*`, `→v`, `=α`.
fn relation(chunk: &str) -> Option<Vec<Piece>> {
    let (body, closure) = match chunk.strip_suffix(['*', '+']) {
        Some(body) => (body, chunk.chars().last()),
        None => (chunk, None),
    };
    let (symbol, tag) = take(body, |c| !c.is_alphabetic());
    let spelled = SPELLINGS.iter().find(|(ascii, _)| *ascii == symbol).map(|&(_, c)| c);
    let symbol = spelled.or_else(|| symbol.parse().ok()).filter(|&c| is_relation(c))?;
    let takes_tag = is_arrow(symbol) || (symbol == '=' && !tag.is_ascii());
    if !(tag.is_empty() || takes_tag && tag.chars().count() <= 3 && tag.chars().all(char::is_alphabetic)) {
        return None;
    }
    let tag = (!tag.is_empty()).then(|| Piece::Subscript(tag.into()));
    Some([Piece::Symbol(symbol)].into_iter().chain(tag).chain(closure.map(Piece::Closure)).collect())
}

/// Raises only what is surely the whole exponent.
fn exponent(text: &str) -> Option<(&str, &str)> {
    let (exponent, after) = take(text.strip_prefix('^')?, |c| c.is_ascii_alphanumeric());
    let is_plain = exponent.chars().all(|c| c.is_ascii_digit()) || exponent.chars().all(char::is_alphabetic);
    let whole = after.chars().next().is_none_or(|c| matches!(c, ')' | ']' | '}' | '⟩' | '⟦' | ',' | ';'));
    (whole && is_plain && !exponent.is_empty()).then_some((exponent, after))
}

fn is_base(piece: &Piece) -> bool {
    matches!(
        piece,
        Piece::Keyword(_) | Piece::Name(_) | Piece::Number(_) | Piece::Subscript(_) | Piece::Symbol(')' | ']')
    )
}

fn push_word(word: &str, is_keyword: bool, out: &mut Vec<Piece>) {
    let bare = word.trim_end_matches(|c| plain_digit(c).is_some());
    let index: String = word[bare.len()..].chars().filter_map(plain_digit).collect();
    let stem = bare.strip_suffix('_').unwrap_or(bare);
    let kind = if is_keyword { Piece::Keyword } else { Piece::Name };
    if index.is_empty() || stem.contains('_') || (is_keyword && stem.is_ascii()) {
        out.push(kind(word.into()));
    } else {
        out.extend([kind(stem.into()), Piece::Subscript(index)]);
    }
}

fn plain_digit(c: char) -> Option<char> {
    match c {
        '0'..='9' => Some(c),
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10),
        _ => None,
    }
}

fn take(text: &str, wanted: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !wanted(c)).unwrap_or(text.len()))
}

fn is_arrow(c: char) -> bool {
    matches!(c, '←'..='⇿' | '⟵'..='⟿')
}

pub fn is_relation(c: char) -> bool {
    is_arrow(c) || "=<>:≤≥≠≐≡≈∼≃≅⊢⊨⊣∈∉⊂⊆⊃⊇⊑⊒≺≻".contains(c)
}

fn is_operator(c: char) -> bool {
    is_relation(c) || "+-−*×·÷⊕⊗⊖⊙∧∨∪∩⊎⊔⊓∘∖|".contains(c)
}

fn ends_operand(piece: &Piece) -> bool {
    match piece {
        Piece::Symbol(c) => !is_operator(*c) && !"([{⟨⟦,".contains(*c),
        Piece::Closure(_) => false,
        _ => true,
    }
}

fn starts_operand(piece: &Piece) -> bool {
    !matches!(piece, Piece::Symbol(c) if is_operator(*c) || ")]}⟩⟧,;".contains(*c))
}

/// A rule's name, and the short ending that is set below it, as in `ass_ns`.
pub fn label_parts(name: &str) -> (&str, Option<&str>) {
    let is_short = |ending: &str| (1..=3).contains(&ending.len()) && ending.chars().all(|c| c.is_ascii_alphanumeric());
    match name.rsplit_once('_') {
        Some((stem, ending)) if !stem.is_empty() && is_short(ending) => (stem, Some(ending)),
        _ => (name, None),
    }
}

/// An estimate of the printed width, close to Computer Modern's.
pub fn width(pieces: &[Piece]) -> usize {
    let piece_width = |piece: &Piece| match piece {
        Piece::Keyword(word) => words_width(word) * 115 / 100,
        Piece::Name(word) => words_width(word) + if word.ends_with('f') { 8 } else { 2 },
        Piece::Number(digits) => words_width(digits),
        Piece::Symbol(c) => char_width(*c),
        Piece::Subscript(small) | Piece::Exponent(small) => words_width(small) * 4 / 5 + 4,
        Piece::Closure(_) => 45,
        Piece::Primes(count) => 28 * count,
        Piece::Space | Piece::Gap => 28,
    };
    pieces.iter().map(piece_width).sum()
}

/// The printed width of upright text.
pub fn words_width(text: &str) -> usize {
    text.chars().map(char_width).sum()
}

/// The printed width of a rule's name in small capitals.
pub fn label_width(name: &str) -> usize {
    name.width() * 55
}

fn char_width(c: char) -> usize {
    match c {
        'i' | 'j' | 'l' | ' ' | '.' | ',' | ':' | ';' | '!' | '|' | '[' | ']' | '\'' => 29,
        'f' | 'r' | 's' | 't' | 'I' | '(' | ')' | '⟨' | '⟩' | '⟦' | '⟧' => 40,
        'm' | 'w' | '%' | '&' | '@' | '#' => 80,
        'M' | 'W' => 98,
        'A'..='Z' | 'Α'..='Ω' => 72,
        '⇓' | '⇑' | '⊢' => 62,
        '⟵'..='⟿' => 165,
        '*' | '∅' => 55,
        _ if is_arrow(c) => 100,
        _ if is_operator(c) || !(c.is_ascii() || c.is_alphabetic()) => 78,
        _ => 52 * c.width().unwrap_or(1),
    }
}
