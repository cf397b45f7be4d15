//! The smallest change to a statement's bytes that makes it say something new.

use crate::diagnostic::Span;
use crate::syntax::cursor::Cursor;
use crate::syntax::repair::{Input, Outcome, Repairer};
use crate::syntax::{Kind, ParseRules, spell};

/// Bytes of the source, and the ASCII to put in their place.
pub(super) type Patch = (Span, Vec<u8>);

fn spelt(token: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    spell::statement(token, &mut out);
    out
}

/// Patches the statement at `origin` to have the canonical record `new`, which ends in `;`.
///
/// Tokens that stay keep their spelling, and the layout and comments around them.
pub(super) fn statement(
    text: &[u8],
    origin: &Span,
    new: &[u8],
    rules: ParseRules,
    patches: &mut Vec<Patch>,
) {
    let mut repairer = Repairer::default();
    repairer.statement.tokens = Some(Vec::new());
    let outcome = repairer.parse(Input { text, last: true }, origin.start, rules);
    debug_assert_eq!(outcome, Outcome::Parsed, "the statement was read before");
    let old = repairer.statement;
    let complex =
        matches!(old.kind, Kind::Instance { complex: true } | Kind::ScopeEnd { complex: true });
    let body = old.names.first().map_or(0, |name| name.start - usize::from(complex));
    let mut tokens = old.tokens.unwrap_or_default();
    let head = tokens.iter().take_while(|(_, clean)| clean.start < body).count();
    // The space keeps a new keyword apart from `ENDSCOPE`.
    let gap = if head == 1 { &b" "[..] } else { b"" };
    tokens.drain(..head);
    let (Some((first, _)), Some((last, _))) = (tokens.first(), tokens.last()) else { return };
    // Loose quoting is read anew from the whole record, so no part of it can be left.
    if old.loose || last.is_empty() {
        return patches.push((first.start..origin.end, [gap, new].concat()));
    }

    let new: Vec<&[u8]> = Cursor::new(new).tokens().collect();
    let same = |(_, clean): &(Span, Span), new: &[u8]| {
        let old = &old.clean[clean.clone()];
        old == new || spelt(old) == new
    };
    let is_word = |token: &[u8]| !matches!(token, b"(" | b")" | b"," | b";");
    let pairs = || tokens.iter().zip(&new);
    // Where only values differ, each is patched alone.
    if tokens.len() == new.len()
        && pairs().all(|(old_token, new)| {
            same(old_token, new) || (is_word(new) && is_word(&old.clean[old_token.1.clone()]))
        })
    {
        let changed = pairs().filter(|(old, new)| !same(old, new));
        return patches.extend(changed.map(|((span, _), new)| (span.clone(), new.to_vec())));
    }
    let shared = tokens.len().min(new.len()) - 1;
    let before = pairs().take(shared).take_while(|(old, new)| same(old, new)).count();
    let backwards = tokens.iter().rev().zip(new.iter().rev()).take(shared + 1 - before);
    let after = backwards.take_while(|(old, new)| same(old, new)).count();
    let start = if before == 0 { first.start } else { tokens[before - 1].0.end };
    let gap = if before == 0 { gap } else { b"" };
    let end = tokens[tokens.len() - after].0.start;
    patches.push((start..end, [gap, &new[before..new.len() - after].concat()].concat()));
}
