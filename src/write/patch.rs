//! The smallest change to a statement's bytes that makes it say something new.

use std::ops::Range;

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

    let olds: Vec<Token<'_>> =
        tokens.into_iter().map(|(span, clean)| (span, &old.clean[clean])).collect();
    let news: Vec<&[u8]> = Cursor::new(new).tokens().collect();
    let old_params = parameters(olds.iter().map(|token| token.1));
    let new_params = parameters(news.iter().copied());
    let is_alike = old_params.iter().map(|it| it.0).eq(new_params.iter().map(|it| it.0));
    if is_alike && complex == new.starts_with(b"(") {
        for ((_, old), (_, new)) in old_params.into_iter().zip(new_params) {
            run(&olds[old], &news[new], b"", patches);
        }
    } else {
        run(&olds, &news, gap, patches);
    }
}

/// A token's place in the source, and its clean text.
type Token<'a> = (Span, &'a [u8]);

/// The keyword of a record or of a part, and the tokens of one of its parameters.
type Parameter<'a> = (&'a [u8], Range<usize>);

/// The parameters in the tokens of a record, with its parts in the order of their keywords. Each
/// part starts with an empty one, so that a part with no parameter counts too.
fn parameters<'a>(tokens: impl Iterator<Item = &'a [u8]>) -> Vec<Parameter<'a>> {
    let (mut found, mut depth, mut keyword, mut start) = (Vec::new(), 0, None, 0);
    for (at, token) in tokens.enumerate() {
        match (keyword, token, depth) {
            (None, b"(" | b")" | b";", _) => {}
            (None, _, _) => {
                (keyword, start) = (Some(token), at + 2);
                found.push((token, 0..0));
            }
            (Some(_), b"(", _) => depth += 1,
            (Some(name), b"," | b")", 1) => {
                found.extend((start < at).then_some((name, start..at)));
                start = at + 1;
                if token == b")" {
                    (keyword, depth) = (None, 0);
                }
            }
            (Some(_), b")", _) => depth -= 1,
            _ => {}
        }
    }
    found.sort_by_key(|parameter| parameter.0);
    found
}

/// Patches a run of tokens to say `news`. If its first token goes, `gap` is put in front.
fn run(olds: &[Token<'_>], news: &[&[u8]], gap: &[u8], patches: &mut Vec<Patch>) {
    let same = |((_, old), new): &(&Token<'_>, &&[u8])| old == *new || spelt(old) == **new;
    let is_word = |token: &[u8]| !matches!(token, b"(" | b")" | b"," | b";");
    let pairs = || olds.iter().zip(news);
    // Where only values differ, each is patched alone.
    if olds.len() == news.len()
        && pairs().all(|pair| same(&pair) || (is_word(pair.0.1) && is_word(pair.1)))
    {
        let changed = pairs().filter(|pair| !same(pair));
        return patches.extend(changed.map(|((span, _), new)| (span.clone(), new.to_vec())));
    }
    let shared = olds.len().min(news.len());
    let before = pairs().take(shared - 1).take_while(same).count();
    let backwards = olds.iter().rev().zip(news.iter().rev()).take(shared - before);
    let after = backwards.take_while(same).count();
    let start = if before == 0 { olds[0].0.start } else { olds[before - 1].0.end };
    let end = olds.get(olds.len() - after).map_or(olds[olds.len() - 1].0.end, |it| it.0.start);
    let gap = if before == 0 { gap } else { b"" };
    patches.push((start..end, [gap, &news[before..news.len() - after].concat()].concat()));
}
