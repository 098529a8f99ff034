//! The outline of a file: a proof's theorems and declarations, or a rule file's sorts, judgments and rules.

use lsp_types::{DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, SymbolKind};

use super::definition::sort_head;
use super::text::Text;
use super::workspace::{Document, Workspace};
use crate::diagnostic::Span;
use crate::proof::{ItemKind, Proof};
use crate::system::outline::{Declaration, declarations, without_comments};
use crate::words::brief;

pub fn answer(workspace: &Workspace, document: &Document, _: DocumentSymbolParams) -> Option<DocumentSymbolResponse> {
    let symbols = match document.is_rule_file {
        true => of_rule_file(&document.text),
        false => workspace.inspect(&document.source, |checker| Some(of_proof(&document.text, checker.proof))),
    };
    symbols.map(DocumentSymbolResponse::Nested)
}

#[expect(deprecated, reason = "the protocol's type has the field")]
fn symbol(text: &Text, kind: SymbolKind, name: Span, detail: Option<Span>, whole: Span) -> DocumentSymbol {
    DocumentSymbol {
        // Editors refuse an empty name.
        name: Some(brief(&text.tidy()[name.range()])).filter(|name| !name.is_empty()).unwrap_or("_".into()),
        detail: detail.map(|detail| brief(&text.tidy()[detail.range()])),
        kind,
        range: text.range(Span::new(whole.start.min(name.start), whole.end.max(name.end))),
        selection_range: text.range(name),
        children: None,
        tags: None,
        deprecated: None,
    }
}

fn of_proof(text: &Text, proof: &Proof) -> Vec<DocumentSymbol> {
    let mut symbols = Vec::new();
    for item in &proof.items {
        let (kind, body) = match &item.kind {
            ItemKind::Use(name) => (SymbolKind::MODULE, *name),
            ItemKind::Def(body) => (SymbolKind::CONSTANT, *body),
            ItemKind::Assume(body) => (SymbolKind::PROPERTY, *body),
            ItemKind::Function(body) => (SymbolKind::OPERATOR, *body),
            ItemKind::Program(body) => (SymbolKind::FUNCTION, *body),
            ItemKind::Tree(nodes) => (SymbolKind::FUNCTION, proof.nodes[nodes.start].text),
            ItemKind::Sequence(sequence) => (SymbolKind::FUNCTION, sequence.first),
            ItemKind::Given { names, sort } => {
                symbols.extend(names.iter().map(|&name| symbol(text, SymbolKind::VARIABLE, name, *sort, item.span)));
                continue;
            }
        };
        symbols.push(symbol(text, kind, item.name.unwrap_or(body), item.name.and(Some(body)), item.span));
    }
    symbols
}

/// Rules are listed under the judgment that they follow.
fn of_rule_file(text: &Text) -> Option<Vec<DocumentSymbol>> {
    let plain = without_comments(text.tidy()).ok()?;
    let (span, mut symbols) = (|part: &str| Span::of(part, &plain), Vec::<DocumentSymbol>::new());
    for declaration in declarations(&plain).ok()? {
        let (kind, name, detail, whole) = match &declaration {
            Declaration::Sort(sort) => {
                let forms = sort[sort_head(sort).len()..].trim_start_matches([' ', ':', '=']);
                (SymbolKind::ENUM, sort_head(sort), Some(forms), span(sort))
            }
            Declaration::Judgment { form, .. } => (SymbolKind::INTERFACE, *form, None, span(form)),
            Declaration::Rule(rule) => (SymbolKind::METHOD, rule.names(), Some(rule.conclusion), rule.span(&plain)),
            Declaration::Function { form, equations } => {
                (SymbolKind::FUNCTION, *form, None, span(equations.last().unwrap_or(form)))
            }
            Declaration::Property { name, text } => (SymbolKind::PROPERTY, *name, Some(*text), span(text)),
            _ => continue,
        };
        let new = symbol(text, kind, span(name), detail.map(span), whole);
        match symbols.last_mut().filter(|last| kind == SymbolKind::METHOD && last.kind == SymbolKind::INTERFACE) {
            Some(judgment) => {
                judgment.range.end = new.range.end;
                judgment.children.get_or_insert_default().push(new);
            }
            None => symbols.push(new),
        }
    }
    Some(symbols)
}
