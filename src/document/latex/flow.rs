//! Typesets expanded tokens into pieces: symbols become characters, dressing falls away, and trees go to the forest.

use super::commands::{self, Dressing};
use super::cursor::{self, Cursor};
use super::expand::Expanded;
use super::stack::Stack;
use super::token::{Sort, Token};
use crate::document::forest::Forest;
use crate::document::mapped::Source;
use crate::document::piece::{self, Piece};
use crate::document::problem::Fault;
use crate::document::{MAX_NESTING, symbols};
use crate::limits::deep;

/// Environments that lay out cells, and the arguments that they take.
const GRIDS: [(&str, &str); 6] = [
    ("array", "od"),
    ("tabular", "od"),
    ("subarray", "d"),
    ("alignedat", "od"),
    ("minipage", "ood"),
    ("adjustbox", "d"),
];

/// Accents, which make another name of a letter, and their combining characters.
const ACCENTS: [(&str, char); 12] = [
    ("\\`", '\u{300}'),
    ("\\'", '\u{301}'),
    ("\\^", '\u{302}'),
    ("\\~", '\u{303}'),
    ("\\\"", '\u{308}'),
    ("\\hat", '\u{302}'),
    ("\\widehat", '\u{302}'),
    ("\\tilde", '\u{303}'),
    ("\\widetilde", '\u{303}'),
    ("\\dot", '\u{307}'),
    ("\\vec", '\u{20d7}'),
    ("\\check", '\u{30c}'),
];

pub struct Flow<'a> {
    pub document: &'a Expanded,
    pub forest: &'a mut Forest,
    pub out: Vec<Piece>,
    /// The stacks of the open `prooftree` environments, innermost last.
    pub stacks: Vec<Stack>,
    /// The stack for steps outside any such environment.
    pub loose: Stack,
    depth: usize,
    /// Inside a font's argument, `$` does not end the formula around it.
    in_font: bool,
}

pub fn typeset(document: &Expanded, forest: &mut Forest) {
    let partners = cursor::partners(&document.tokens);
    let mut flow = Flow {
        document,
        forest,
        out: Vec::new(),
        stacks: Vec::new(),
        loose: Stack::default(),
        depth: 0,
        in_font: false,
    };
    flow.group(Cursor::new(&document.tokens, &partners));
    flow.forest.caption_trees(&flow.out);
}

impl<'a> Flow<'a> {
    pub fn group(&mut self, mut input: Cursor<'a>) {
        if let Some(first) = input.peek().filter(|_| self.depth >= MAX_NESTING) {
            return self.forest.report(Fault::TooDeep, first.source.range());
        }
        self.depth += 1;
        deep(|| self.run(&mut input));
        self.depth -= 1;
    }

    /// Typesets a group on its own, and returns its pieces.
    pub fn apart(&mut self, input: Cursor<'a>) -> Vec<Piece> {
        let outer = std::mem::take(&mut self.out);
        self.group(input);
        std::mem::replace(&mut self.out, outer)
    }

    fn argument(&mut self, input: &mut Cursor<'a>) {
        if let Some(argument) = input.argument() {
            self.group(argument);
        }
    }

    fn run(&mut self, input: &mut Cursor<'a>) {
        let (mut start, mut over) = (piece::open(&mut self.out), None);
        loop {
            if let Some(group) = input.enclosed(Sort::Open) {
                self.group(group);
                continue;
            }
            let token = input.next();
            let command = token.and_then(|token| self.document.names.command(token));
            let ends_formula = token.is_none_or(|token| token.sort == Sort::Char('$'))
                || matches!(command, Some("\\(" | "\\)" | "\\[" | "\\]"));
            if let Some((below, place)) = over.take_if(|_| ends_formula) {
                self.forest.close_fraction(&mut self.out, start, below, place);
            }
            let Some(Token { sort, source }) = token else { break };
            match (sort, command) {
                _ if ends_formula => {
                    self.out.push(if self.in_font { Piece::Seam } else { Piece::Edge });
                    start = piece::open(&mut self.out);
                }
                (_, Some("\\over")) if over.is_none() => over = Some((piece::open(&mut self.out), source)),
                (_, Some(command)) => self.command(command, source, input),
                (Sort::Char(c), _) => self.character(c, source, input),
                (Sort::Literal(c), _) => piece::push_char(&mut self.out, c, source),
                (Sort::Space, _) => self.out.push(Piece::Space),
                (Sort::Paragraph, _) => self.out.extend([Piece::Space, Piece::Edge]),
                _ => {}
            }
        }
    }

    fn character(&mut self, c: char, source: Source, input: &mut Cursor<'a>) {
        match c {
            '|' if self.document.has_ligatures && input.eat(Sort::Char('[')) => self.out.push(Piece::Char('⟦', source)),
            '|' if self.document.has_ligatures && input.eat(Sort::Char(']')) => self.out.push(Piece::Char('⟧', source)),
            '&' => self.out.push(Piece::Break),
            '~' => piece::push_thin(&mut self.out),
            '_' | '^' => self.script(c, source, input),
            _ => piece::push_char(&mut self.out, c, source),
        }
    }

    fn script(&mut self, mark: char, source: Source, input: &mut Cursor<'a>) {
        let opened = piece::open(&mut self.out);
        input.skip_blanks();
        let digits = input.run_of(|c| c.is_ascii_digit());
        let font =
            input.peek().and_then(|token| Some((commands::dressing(self.document.names.command(token)?)?, token)));
        match font {
            _ if digits.peek().is_some() => self.group(digits),
            // `x_\mathrm{ns}` needs no outer braces.
            Some((dressing, token)) if dressing.effect == "font" => {
                input.next();
                self.dress(dressing, "", token.source, input);
            }
            _ => self.argument(input),
        }
        piece::close_script(&mut self.out, opened, mark, source);
    }

    fn command(&mut self, command: &'a str, source: Source, input: &mut Cursor<'a>) {
        if let Some(c) = symbols::latex(command) {
            piece::push_symbol(&mut self.out, c, source);
        } else if let Some(dressing) = commands::dressing(command) {
            self.dress(dressing, command, source, input);
        } else if !self.stack_command(command, source, input)
            && !self.rule_command(command, source, input)
            && !self.compound_symbol(command, source, input)
            && !self.layout(command, source, input)
        {
            self.unknown(command, source, input);
        }
    }

    fn dress(&mut self, dressing: Dressing, command: &str, source: Source, input: &mut Cursor<'a>) {
        input.swallow(dressing.swallows);
        match dressing.effect {
            "seam" => self.out.push(Piece::Seam),
            "space" => self.out.push(Piece::Space),
            "thin" => piece::push_thin(&mut self.out),
            "gap" => self.out.push(Piece::Gap),
            "break" => self.out.push(Piece::Break),
            "edge" => self.out.push(Piece::Edge),
            "font" | "spaced" => {
                let margin = if dressing.effect == "font" { Piece::Seam } else { Piece::Space };
                let outer = std::mem::replace(&mut self.in_font, true);
                self.out.push(margin);
                self.argument(input);
                self.out.push(margin);
                self.in_font = outer;
            }
            "delimiter" => {
                input.skip_blanks();
                let angle = [('<', '⟨'), ('>', '⟩')].into_iter().find(|(written, _)| input.eat(Sort::Char(*written)));
                match angle {
                    Some((_, c)) => self.out.push(Piece::Char(c, source)),
                    None => _ = input.eat(Sort::Char('.')),
                }
            }
            "word" => self.word(&command[1..], source),
            _ => {}
        }
    }

    fn word(&mut self, word: &str, source: Source) {
        self.out.push(Piece::Seam);
        piece::push_word(&mut self.out, word, source);
        self.out.push(Piece::Seam);
    }

    /// Symbols that are put together from parts.
    fn compound_symbol(&mut self, command: &str, source: Source, input: &mut Cursor<'a>) -> bool {
        match command {
            "\\|" => piece::push_word(&mut self.out, "||", source),
            "\\bmod" => self.word("mod", source),
            "\\^" | "\\~" if input.tokens().get(1).is_some_and(|token| token.sort == Sort::Close) => {
                piece::push_word(&mut self.out, &command[1..], source);
            }
            "\\textsubscript" | "\\sb" => self.script('_', source, input),
            "\\textsuperscript" | "\\sp" => self.script('^', source, input),
            "\\not" | "\\centernot" => self.negation(source, input),
            "\\char" | "\\symbol" => {
                let code = input
                    .enclosed(Sort::Open)
                    .unwrap_or_else(|| input.run_of(|c| c == '"' || c.is_ascii_digit() || ('A'..='F').contains(&c)));
                let code = code.letters();
                let code = code.strip_prefix('"').map_or_else(|| code.parse(), |hex| u32::from_str_radix(hex, 16));
                let Some(c) = code.ok().and_then(char::from_u32) else { return false };
                piece::push_char(&mut self.out, c, source);
            }
            "\\xrightarrow" | "\\xRightarrow" | "\\xleftarrow" | "\\xmapsto" | "\\xtwoheadrightarrow" => {
                let Some(arrow) = symbols::latex(&command.replacen('x', "", 1)) else { return false };
                piece::push_symbol(&mut self.out, arrow, source);
                for note in [input.optional(), input.argument()].into_iter().flatten() {
                    self.note_on_relation(note, source);
                }
            }
            "\\overset" | "\\stackrel" | "\\underset" => {
                let (Some(note), Some(base)) = (input.argument(), input.argument()) else { return false };
                self.out.push(Piece::Space);
                if (note.letters().as_str(), base.letters().as_str()) == ("?", "=") {
                    piece::push_symbol(&mut self.out, '≐', source);
                } else if !self.judgment_under_note(&note, &base, source) {
                    self.group(base);
                    self.note_on_relation(note, source);
                }
            }
            _ => {
                let Some(&(_, accent)) = ACCENTS.iter().find(|(name, _)| *name == command) else { return false };
                self.argument(input);
                self.out.extend([Piece::Tight, Piece::Char(accent, source)]);
            }
        }
        true
    }

    /// What stands over an arrow is written after it: `→^*`, `→_β`.
    fn note_on_relation(&mut self, note: Cursor<'a>, source: Source) {
        let opened = piece::open(&mut self.out);
        self.group(note);
        let first = self.out[opened..].iter().find(|piece| piece.is_visible());
        let mark = if matches!(first, Some(Piece::Char('*' | '⋆' | '+' | '0'..='9', _))) { '^' } else { '_' };
        piece::close_script(&mut self.out, opened, mark, source);
        self.out.push(Piece::Space);
    }

    fn negation(&mut self, source: Source, input: &mut Cursor<'a>) {
        self.out.push(Piece::Space);
        let start = self.out.len();
        self.argument(input);
        match self.out[start..].iter_mut().take(16).find(|piece| piece.is_visible()) {
            Some(Piece::Char(c, _)) if symbols::negated(*c).is_some() => *c = symbols::negated(*c).unwrap_or(*c),
            _ => self.out.extend([Piece::Tight, Piece::Char('\u{338}', source)]),
        }
        self.out.push(Piece::Space);
    }

    /// Commands that place things on the page.
    fn layout(&mut self, command: &str, source: Source, input: &mut Cursor<'a>) -> bool {
        match command {
            "\\\\" => {
                input.swallow("s");
                // `\\[2pt]`, but not `\\[x ↦ 1] ⊢ …`.
                let mut ahead = input.clone();
                let length = ahead.enclosed(Sort::Char('[')).map(|length| length.letters());
                if length.is_some_and(|length| length.starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c))) {
                    *input = ahead;
                }
                // Outside all groups it starts a new row of figures.
                self.out.push(if self.depth == 1 { Piece::Edge } else { Piece::Break });
            }
            "\\atop" => self.out.push(Piece::Break),
            "\\tag" => {
                input.swallow("s");
                self.out.extend([Piece::Gap, Piece::Char('(', source)]);
                self.dress(Dressing { effect: "font", swallows: "" }, command, source, input);
                self.out.push(Piece::Char(')', source));
            }
            "\\overbrace" | "\\underbrace" => {
                self.argument(input);
                input.skip_blanks();
                if input.eat(Sort::Char('^')) || input.eat(Sort::Char('_')) {
                    input.argument();
                }
            }
            // Of a picture, only the text of its nodes is kept.
            "\\tikz" => {
                input.optional();
                let Some(mut picture) = input.enclosed_later(Sort::Open) else { return true };
                while picture.peek().is_some() {
                    match picture.enclosed(Sort::Open) {
                        Some(text) => self.group(text),
                        None => _ = picture.enclosed(Sort::Char('[')).is_some() || picture.next().is_some(),
                    }
                }
            }
            _ => {
                let Some((_, environment)) = command.strip_suffix('}').and_then(|command| command.split_once('{'))
                else {
                    return false;
                };
                if let Some((_, arguments)) =
                    GRIDS.iter().find(|(name, _)| *name == environment && command.starts_with("\\begin"))
                {
                    input.swallow(arguments);
                }
                self.out.push(Piece::Edge);
            }
        }
        true
    }

    /// Keeps the macro as it was written, with the braces of what may be its arguments.
    fn unknown(&mut self, command: &str, source: Source, input: &mut Cursor<'a>) {
        self.out.push(self.forest.unknown(command, source));
        let mut ahead = input.clone();
        if let Some(option) = ahead.enclosed(Sort::Char('[')).filter(|_| ahead.is_at(Sort::Open)) {
            *input = ahead;
            self.unknown_argument(['[', ']'], option, source);
        }
        while let Some(argument) = input.enclosed_later(Sort::Open) {
            self.unknown_argument(['{', '}'], argument, source);
        }
    }

    fn unknown_argument(&mut self, [open, close]: [char; 2], argument: Cursor<'a>, source: Source) {
        self.out.push(Piece::Brace(open, source));
        self.group(argument);
        self.out.push(Piece::Brace(close, source));
    }
}
