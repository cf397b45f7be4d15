//! Clearing what identifies people and machines in a header.

use super::header::texts;
use super::{Document, HeaderField, Instance, Param, Part, Record, Value};
use crate::diagnostic::Span;
use crate::source::BOM;
use crate::syntax::repair::{Input, Repairer};
use crate::syntax::{ParseRules, raw, recover};

/// The fields that hold nothing but a name or a time.
const PERSONAL: [HeaderField; 5] = [
    HeaderField::Name,
    HeaderField::TimeStamp,
    HeaderField::Author,
    HeaderField::Organization,
    HeaderField::Authorization,
];

/// The entities of STEP, PLCS and IFC that describe a person or an organization.
const PEOPLE: [&str; 11] = [
    "PERSON",
    "ORGANIZATION",
    "ADDRESS",
    "PERSONAL_ADDRESS",
    "ORGANIZATIONAL_ADDRESS",
    "PERSON_AND_ORGANIZATION_ADDRESS",
    "IFCPERSON",
    "IFCORGANIZATION",
    "IFCPOSTALADDRESS",
    "IFCTELECOMADDRESS",
    "IFCADDRESS",
];

/// Whether text holds a path, a URL or a mail address. `Pro/ENGINEER` is none.
fn has_address(text: &str) -> bool {
    let is_address = |word: &str| {
        let slashes = word.matches('/').count();
        let extension = word.rsplit_once('.').map_or("", |(_, last)| last);
        let is_file = extension.starts_with(char::is_alphabetic) && !extension.contains('/');
        (word.contains('@') && is_file)
            || (word.contains(char::is_alphabetic)
                && (slashes > 1
                    || word.starts_with(['/', '~'])
                    || word.contains(":/")
                    || (slashes == 1 && is_file)))
    };
    text.contains('\\')
        || text.split(|c: char| c.is_whitespace() || "\"'()[]<>=,;".contains(c)).any(is_address)
}

/// Whether `name` stands in `text` as a whole word. Both are in lower case.
fn mentions(text: &str, name: &str) -> bool {
    text.match_indices(name).any(|(at, _)| {
        !text[..at].ends_with(char::is_alphanumeric)
            && !text[at + name.len()..].starts_with(char::is_alphanumeric)
    })
}

/// `value` with each string that passes `test` made empty. Brackets are bounded by the reader.
fn cleared(value: Value<'_>, test: &dyn Fn(&str) -> bool) -> Param {
    match value {
        Value::String(text) if test(&text.decode()) => "".into(),
        Value::List(list) => Param::list(list.iter().map(|member| cleared(member, test))),
        Value::Typed(typed) => Param::typed(typed.name(), cleared(typed.value(), test)),
        Value::Resource(_) => Param::unset(),
        other => other.into(),
    }
}

/// An entity's parameters with nothing personal in them. `names` are those that are cleared.
fn anonymous(entity: Part<'_>, names: &[String]) -> Vec<Param> {
    let is_identifying = |text: &str| {
        let lower = text.to_lowercase();
        // An IFC reader needs the view definition.
        let is_view = text.starts_with("ViewDefinition");
        has_address(text) || (!is_view && names.iter().any(|name| mentions(&lower, name)))
    };
    let mut fields = HeaderField::of(entity.name());
    let param =
        |value: Value<'_>| match (entity.name(), fields.next()) {
            // Even a time stamp that lacks its quotes.
            (_, Some(field)) if PERSONAL.contains(&field) && !value.is_unset() => {
                if field.is_list() { [""].into() } else { "".into() }
            }
            (_, Some(HeaderField::Description)) => cleared(value, &is_identifying),
            (_, Some(_)) => cleared(value, &has_address),
            ("FILE_POPULATION" | "SECTION_LANGUAGE" | "SECTION_CONTEXT", _) => value.into(),
            _ => cleared(value, &|_| true),
        };
    entity.params().iter().map(param).collect()
}

impl Document {
    /// Clears the header of names, organizations, paths and times, and says what it changed.
    /// **Instances are not touched**: see [`personal_instances`](Self::personal_instances).
    ///
    /// It empties the name, time stamp, author, organization and authorization; any string that
    /// holds a path, URL or mail address; any description that repeats a cleared value; and the
    /// strings of `SCHEMA_POPULATION` and of user-defined entities. Comments in the header, and any
    /// text before it, go too. Other descriptions and the names of software stay, and can name
    /// someone in other words, so show them to whoever shares the file.
    ///
    /// ```
    /// let mut document = part21::Document::open("fixtures/exported/bracket.stp")?;
    /// let changed = document.anonymize_header()?;
    /// assert!(changed.contains(&"time_stamp".to_owned()));
    /// assert_eq!(document.header().time_stamp(), "");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn anonymize_header(&mut self) -> crate::diagnostic::Result<Vec<String>> {
        let comments = self.header_comments();
        let header = &mut self.outline.header;
        let names = header.all("FILE_NAME").flat_map(|params| {
            PERSONAL.into_iter().flat_map(move |field| texts(params.get(field.place().1)))
        });
        let names = names.map(|name| name.trim().to_lowercase());
        // No real header has more, and each costs a search of every description.
        let names: Vec<String> = names.filter(|name| name.chars().count() > 1).take(256).collect();

        let mut changed = Vec::new();
        for entity in &mut header.entities {
            let (part, known) = (entity.part(), changed.len());
            let params = anonymous(part, &names);
            for (index, (old, new)) in part.params().iter().zip(&params).enumerate() {
                if Param::from(old) != *new {
                    let field = HeaderField::of(part.name()).nth(index);
                    changed.push(field.map_or(part.name(), |field| field.as_str()).to_owned());
                }
            }
            if changed.len() > known {
                let record = Record::new(part.name()).params(params);
                entity.text = [record.text(self.limits.nesting)?, b";"].concat();
                entity.edited = true;
            }
        }
        changed.dedup();
        if !comments.is_empty() {
            changed.push("comments".to_owned());
            header.cuts.extend(comments);
        }
        Ok(changed)
    }

    /// The instances that describe people, organizations or their addresses, in file order, as
    /// far as their type names tell.
    pub fn personal_instances(&self) -> impl Iterator<Item = Instance<'_>> {
        let rows = self.rows_of(|kind| PEOPLE.iter().any(|name| kind.has(name)));
        (0..rows.len()).filter_map(move |index| self.at(rows[index] as usize))
    }

    /// The text before the file's start, and the comments from there to the first instance,
    /// except those that only name a field.
    fn header_comments(&self) -> Vec<Span> {
        let (text, outline) = (self.source.text(), &self.outline);
        if outline.fragment || text.is_empty() {
            return Vec::new();
        }
        let mark = if text.starts_with(BOM) { BOM.len() } else { 0 };
        let mut found = Vec::new();
        found.extend(
            Some(mark..outline.start).filter(|it| !text[it.clone()].trim_ascii().is_empty()),
        );

        // Comments can stand only in the gaps between tokens.
        let mut search = |mut gap: Span| {
            while let Some(slash) = memchr::memchr(b'/', &text[gap.clone()]) {
                let start = gap.start + slash;
                let Some(from) = raw::word(text, start, "/*") else { return };
                let Some(end) = raw::comment_end(text, from) else { return };
                let words = String::from_utf8_lossy(&text[from..end]);
                if words.trim_end_matches(['*', '/']).trim().parse::<HeaderField>().is_err() {
                    found.push(start..end);
                }
                gap.start = end.min(gap.end);
            }
        };
        let mut line_comments = Vec::new();
        let rules = ParseRules { level: outline.level, nesting: self.limits.nesting };
        let (mut repairer, mut at) = (Repairer::default(), outline.start);
        let end = outline.end.as_ref().map_or(text.len(), |end| end.start);
        loop {
            let start = repairer.comments.skip_separators(text, at);
            search(at..start);
            if start >= end || text[start] == b'#' {
                break;
            }
            at = start + 1;
            if recover::starts_line_comment(text, start) {
                at = recover::line_comment_end(text, start);
                line_comments.push(start..at);
            } else if text[start] != b';' {
                repairer.statement.tokens = Some(Vec::new());
                repairer.parse(Input { text, last: true }, start, rules);
                let tokens = repairer.statement.tokens.take().unwrap_or_default();
                let gaps = tokens.windows(2).map(|pair| pair[0].0.end..pair[1].0.start);
                gaps.filter(|gap| !gap.is_empty() && gap.end <= repairer.statement.span.end)
                    .for_each(&mut search);
                at = at.max(repairer.statement.span.end);
            }
        }
        found.append(&mut line_comments);
        let cut: foldhash::HashSet<&Span> = outline.header.cuts.iter().collect();
        found.retain(|span| !cut.contains(span));
        found
    }
}
