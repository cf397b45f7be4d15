//! From the text of schemas to their tree.

pub(crate) mod algorithm;
pub(crate) mod token;
pub(crate) mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/express.rs"
);

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};

use lalrpop_util::ParseError;
use logos::Logos;

use super::error::SchemaError;
use crate::diagnostic::{Code, Error, Finding, Findings, Limits, Span, quote};
use crate::source::BOM;
use crate::source::text::Text;
use token::{Flaw, Name, Token};
use tree::{SchemaDecl, Tree};

/// A message lists what could have come next only if there are at most this many choices.
const MAX_EXPECTED: usize = 8;

/// The files that have been parsed, end to end, so that an offset also tells the file.
#[derive(Default)]
pub(super) struct Sources {
    text: Vec<u8>,
    capitals: Vec<u8>,
    files: Vec<(Option<PathBuf>, Span)>,
    pub(super) tree: Tree,
}

impl Sources {
    /// Parses one more file, and gives the numbers of its schemas in the tree.
    pub(super) fn add(
        &mut self,
        path: Option<&Path>,
        text: &[u8],
    ) -> Result<Range<usize>, SchemaError> {
        let span = self.text.len()..self.text.len() + text.len();
        self.text.extend_from_slice(text);
        // A fault at the very end must not seem to be in the next file.
        self.text.push(b'\n');
        self.capitals.extend(self.text[span.start..].iter().map(u8::to_ascii_uppercase));
        self.files.push((path.map(Path::to_owned), span.clone()));

        let start = |fault: &Finding| fault.span.as_ref().map(|span| span.start);
        let schemas = self.parse(span.clone(), true).or_else(|fault| {
            // The first edition may use the later keywords as names. The reading that gets
            // further is the one that was meant.
            let other = self.parse(span, false);
            other.map_err(|other| if start(&other) > start(&fault) { other } else { fault })
        });
        let schemas = schemas.map_err(|fault| self.error(vec![*fault]))?;
        let first = self.tree.schemas.len();
        self.tree.schemas.extend(schemas);
        Ok(first..self.tree.schemas.len())
    }

    fn parse(&mut self, file: Span, edition2: bool) -> Result<Vec<SchemaDecl>, Box<Finding>> {
        let mut flaw = None;
        let mut lexer = lexer(&self.capitals[file.clone()]).spanned();
        let tokens = std::iter::from_fn(|| {
            let (token, span) = lexer.next()?;
            let (start, end) = (file.start + span.start, file.start + span.end);
            Some(match token {
                Ok(token) if !edition2 && token.is_of_edition2() => Ok((start, Token::Name, end)),
                Ok(token) => Ok((start, token, end)),
                Err(found) => {
                    flaw = Some((found, start..end));
                    Err("")
                }
            })
        });
        let parsed = grammar::FileParser::new().parse(&mut self.tree, tokens);
        parsed.map_err(|error| {
            let (span, message) = match (error, flaw) {
                (ParseError::UnrecognizedToken { token: (start, token, end), expected }, _) => {
                    (start..end, unexpected(token, &self.text[start..end], &expected))
                }
                (_, Some((flaw, span))) => (span, flaw.to_string()),
                (ParseError::UnrecognizedEof { expected, .. }, _)
                    if expected.iter().any(|token| token == "\"SCHEMA\"") =>
                {
                    (file.start..file.start, "there is no SCHEMA in this text".to_owned())
                }
                _ => {
                    let end = file.start + self.text[file].trim_ascii_end().len();
                    (end..end, "the text ends before `END_SCHEMA;`".to_owned())
                }
            };
            Box::new(Finding::error(Code::SchemaSyntax, span, message))
        })
    }

    /// A name in capitals, by which it is looked up.
    pub(super) fn key(&self, name: Name) -> &str {
        str::from_utf8(&self.capitals[name.span()]).unwrap_or_default()
    }

    /// A name as it is written.
    pub(super) fn spelling(&self, name: Name) -> &str {
        str::from_utf8(&self.text[name.span()]).unwrap_or_default()
    }

    /// A stretch of whole tokens without its remarks, with one blank for each gap.
    pub(super) fn on_one_line(&self, stretch: Name) -> String {
        let (text, mut line, mut end) = (&self.text[stretch.span()], Vec::new(), 0);
        for (_, token) in lexer(&self.capitals[stretch.span()]).spanned() {
            line.extend((token.start > end).then_some(b' '));
            end = token.end;
            line.extend_from_slice(&text[token]);
        }
        String::from_utf8_lossy(&line).into_owned()
    }

    /// The paths of the files, in the order in which they were parsed.
    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter_map(|(path, _)| path.as_deref())
    }

    pub(super) fn file_named(&self, path: &Path) -> Option<usize> {
        self.files.iter().position(|(found, _)| found.as_deref() == Some(path))
    }

    /// The number of the file that holds an offset.
    pub(super) fn file_at(&self, offset: usize) -> usize {
        self.files.partition_point(|(_, span)| span.end < offset)
    }

    /// The error for those of `faults` that are in the first file to have any.
    pub(super) fn error(&self, mut faults: Vec<Finding>) -> SchemaError {
        let start = |fault: &Finding| fault.span.as_ref().map_or(0, |span| span.start);
        faults.sort_by_key(start);
        faults.dedup_by(|a, b| a.span == b.span && a.message == b.message);
        let file = self.file_at(faults.first().map_or(0, start));
        let (path, whole) = &self.files[file];
        let inside = |span: Span| {
            (self.file_at(span.start) == file)
                .then(|| span.start - whole.start..span.end - whole.start)
        };
        let mut findings = Findings::new(Limits::new().diagnostics);
        for mut fault in faults {
            fault.span = fault.span.and_then(inside);
            fault.related = fault.related.and_then(|(label, span)| Some((label, inside(span)?)));
            if fault.span.is_some() {
                findings.push(fault);
            }
        }
        SchemaError::new(path.as_deref(), Error::data(findings.finish(&self.text[whole.clone()])))
    }
}

fn lexer(capitals: &[u8]) -> logos::Lexer<'_, Token> {
    let mut lexer = Token::lexer(capitals);
    if capitals.starts_with(BOM) {
        lexer.bump(BOM.len());
    }
    lexer
}

/// The names of the schemas in a text, in capitals, found without parsing it.
pub(super) fn schema_names(text: &mut [u8]) -> Vec<String> {
    let mut decoded = match Text::decode(text, None).map(|text| text.utf8) {
        Ok(Cow::Owned(decoded)) => Some(decoded),
        _ => None,
    };
    let text = decoded.as_deref_mut().unwrap_or(text);
    text.make_ascii_uppercase();
    // Most files hold one schema, and only their start need be split into tokens.
    let end = memchr::memmem::find(text, b"END_SCHEMA").map_or(text.len(), |found| found + 10);
    let is_single = memchr::memmem::find(&text[end..], b"SCHEMA").is_none();
    let (mut lexer, mut names, mut follows) = (lexer(text), Vec::new(), false);
    while let Some(token) = lexer.next() {
        match token {
            Ok(Token::Name) if follows => {
                names.push(String::from_utf8_lossy(lexer.slice()).into_owned());
                if is_single {
                    break;
                }
            }
            Err(Flaw::UnclosedRemark | Flaw::UnclosedString) => break,
            _ => {}
        }
        follows = token == Ok(Token::Schema);
    }
    names
}

fn unexpected(token: Token, text: &[u8], expected: &[String]) -> String {
    let has = |wanted: &str| expected.iter().any(|token| token == wanted);
    let is_keyword = token != Token::Name && text[0].is_ascii_alphabetic();
    let kind = if is_keyword && has("name") { "the keyword " } else { "" };
    let found = format!("{kind}`{}`", quote::text(text));
    let mut choices: Vec<String> = Vec::new();
    for token in expected {
        choices.push(match token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(text) => format!("`{}`", text.replace("\\\\", "\\")),
            None if token == "encoded" => continue,
            None if token == "integer" => "an integer".to_owned(),
            None => format!("a {token}"),
        });
    }
    let wanted = match &choices[..] {
        [only] => only.clone(),
        [most @ .., last] if most.len() < MAX_EXPECTED => format!("{} or {last}", most.join(", ")),
        _ if has("\"QUERY\"") => "an expression".to_owned(),
        _ if has("\"BOOLEAN\"") => "a type".to_owned(),
        _ if has("\"REPEAT\"") => "a statement".to_owned(),
        _ if has("\"XOR\"") => {
            let ends = ["`;`", "`)`", "`]`", "`}`", "`THEN`", "`OF`", "`TO`", "`|`", "`:`"];
            let end = ends.into_iter().find(|end| choices.iter().any(|choice| choice == end));
            end.map_or("an operator".to_owned(), |end| format!("an operator or {end}"))
        }
        _ if has("\"END_SCHEMA\"") => "a declaration or `END_SCHEMA`".to_owned(),
        _ => return format!("{found} cannot stand here"),
    };
    format!("expected {wanted}, found {found}")
}

#[cfg(test)]
mod tests {
    use super::algorithm::{Expr, Qualifier};
    use super::*;

    fn bracketed(sources: &Sources, id: usize) -> String {
        let show = |id: &usize| bracketed(sources, *id);
        match &sources.tree.exprs[id] {
            Expr::Literal(_, name) | Expr::Name(name) => sources.spelling(*name).to_owned(),
            Expr::Unary(operator, operand) => format!("({operator:?} {})", show(operand)),
            Expr::Binary(left, operator, right) => {
                format!("({} {operator:?} {})", show(left), show(right))
            }
            Expr::Qualified(of, Qualifier::Attribute(name)) => {
                format!("({}.{})", show(of), sources.spelling(*name))
            }
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn operators_bind_as_the_standard_says() {
        for (text, expected) in [
            ("1 - 2 - 3 * 4", "((1 Minus 2) Minus (3 Star 4))"),
            ("-a.b ** 2.e1", "((Minus (a.b)) Power 2.e1)"),
            ("NOT a AND b OR c = d", "((((Not a) And b) Or c) Equal d)"),
            ("a || b + 'it''s' in c", "(((a Bars b) Plus 'it''s') In c)"),
            ("a :<>: (b (* x (* y *) *) XOR -- z\n %01)", "(a NotSame (b Xor %01))"),
        ] {
            let mut sources = Sources::default();
            let text = format!("SCHEMA s; TYPE t = REAL; WHERE {text}; END_TYPE; END_SCHEMA;");
            sources.add(None, text.as_bytes()).unwrap();
            assert_eq!(bracketed(&sources, sources.tree.exprs.len() - 1), expected);
        }
    }
}
