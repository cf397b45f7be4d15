//! A template, compiled from its text: every name that can be looked up beforehand has been.

use foldhash::HashMap;

use super::syntax::{Argument, Parser, Statement, Word, fault};
use crate::bind::EntityType;
use crate::diagnostic::{Finding, Locator, Span, nearest, quote};
use crate::id::Id;
use crate::state::schema::ANY_ARM;

/// A value as it is written. The attribute that it ends up in decides what it means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Literal {
    /// `$`
    Unset,
    /// A string: text, a number, an enumeration item, or the name of an instance.
    Text(String),
    /// The same without quotes, which cannot be text.
    Bare(String),
    Instance(Id),
}

impl Literal {
    pub(super) fn of(word: &Word<'_>) -> Literal {
        match &*word.text {
            text if word.quoted => Literal::Text(text.into()),
            "$" => Literal::Unset,
            text => Literal::Bare(text.into()),
        }
    }
}

/// Where a value in a template comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    Literal(Literal),
    Parameter(usize),
    /// The instance of the template's entity line with this number.
    Made(usize),
    /// An output of the latest nested call of a template.
    Output {
        template: String,
        output: String,
    },
    /// The template's own output with this number.
    Bound(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Make(&'static EntityType),
    Set {
        instance: Operand,
        attribute: String,
        values: Vec<Operand>,
    },
    Call {
        template: String,
        arguments: Vec<(String, Vec<Operand>)>,
    },
    /// Gives the next output its value.
    Bind(Operand),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Parameter {
    pub(super) name: String,
    pub(super) default: Option<Literal>,
}

/// A file has one such output for each value of the key parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Unique {
    pub(super) output: usize,
    pub(super) keys: Vec<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Template {
    /// Its full name, then any short name.
    pub(super) names: Vec<String>,
    /// What messages call its file. A built-in template has none.
    pub(super) file: Option<String>,
    pub(super) parameters: Vec<Parameter>,
    /// Each `^name` that it binds, without the caret.
    pub(super) outputs: Vec<String>,
    pub(super) unique: Vec<Unique>,
    /// Each with its line.
    pub(super) actions: Vec<(u64, Action)>,
}

/// How many parameters, outputs and `UNIQUE` lines a template may have, each.
const MAX_NAMES: usize = 256;

impl Template {
    pub(super) fn name(&self) -> &str {
        &self.names[0]
    }

    pub(super) fn parameter(&self, name: &str) -> Result<usize, String> {
        self.parameters.iter().position(|it| it.name == name).ok_or_else(|| {
            let known: Vec<_> = self.parameters.iter().map(|it| &it.name[..]).collect();
            let known = if known.is_empty() { "none".into() } else { known.join(", ") };
            format!("{} has no parameter `{}`; it has {known}", self.name(), quote::text(name))
        })
    }

    pub(super) fn output(&self, name: &str) -> Result<usize, String> {
        let missing = || format!("{} binds no `^{}`", self.name(), quote::text(name));
        self.outputs.iter().position(|it| it == name).ok_or_else(missing)
    }
}

/// The place of an attribute, by its own name or the one that it has in a supertype.
pub(super) fn attribute(entity: &'static EntityType, name: &str) -> Result<usize, String> {
    let mut lineage = std::iter::successors(Some(entity), |it| it.supertypes().next());
    let place = lineage.find_map(|it| it.attributes().position(|it| it.eq_ignore_ascii_case(name)));
    place.ok_or_else(|| {
        let known = entity.attributes().collect::<Vec<_>>().join(", ");
        format!("{} has no attribute `{}`; it has {known}", entity.name(), quote::text(name))
    })
}

/// The templates of a text, each with the place of its name.
pub(super) fn compile(text: &str, file: Option<&str>) -> Result<Vec<(Template, Span)>, Finding> {
    let (mut parser, mut lines) = (Parser::new(text), Locator::new(text.as_bytes()));
    let (mut done, mut current) = (Vec::new(), None::<Compiler<'_>>);
    while let Some(statement) = parser.statement()? {
        match (statement, &mut current) {
            (Statement::Template { names, parameters }, _) => {
                done.extend(current.take().map(Compiler::finish).transpose()?);
                current = Some(Compiler::new(&names, &parameters, file)?);
            }
            (statement, Some(compiler)) => {
                let line = lines.seek(statement.span().start).line();
                compiler.add(statement, line)?;
            }
            (statement, None) => {
                let message = "a template starts with a line such as `TEMPLATE name (parameter)`";
                return Err(fault(statement.span(), message.into()));
            }
        }
    }
    done.extend(current.map(Compiler::finish).transpose()?);
    Ok(done)
}

struct Compiler<'a> {
    template: Template,
    span: Span,
    /// The entity of each entity line so far.
    made: Vec<&'static EntityType>,
    /// What each `^name`, and each entity's name in capitals, stands for so far.
    scope: HashMap<String, Operand>,
    /// The `UNIQUE` lines, which may name what is bound later.
    unique: Vec<(Word<'a>, Vec<Word<'a>>)>,
}

fn plain_name(word: &Word<'_>, name: &str) -> Result<String, Finding> {
    match name.starts_with(char::is_alphabetic) && !name.contains(['.', '#', '@', '^', '$']) {
        true => Ok(name.into()),
        false => Err(fault(&word.span, "a name has letters, digits and `_`".into())),
    }
}

fn within_limit(count: usize, word: &Word<'_>, what: &str) -> Result<(), Finding> {
    match count < MAX_NAMES {
        true => Ok(()),
        false => Err(fault(&word.span, format!("a template has at most {MAX_NAMES} {what}"))),
    }
}

impl<'a> Compiler<'a> {
    fn new(
        names: &[Word<'_>],
        parameters: &[Argument<'_>],
        file: Option<&str>,
    ) -> Result<Self, Finding> {
        let mut template = Template {
            names: names.iter().map(|it| plain_name(it, &it.text)).collect::<Result<_, _>>()?,
            file: file.map(Into::into),
            ..Template::default()
        };
        for Argument { name: word, values } in parameters {
            let name = plain_name(word, &word.text)?;
            within_limit(template.parameters.len(), word, "parameters")?;
            if template.parameters.iter().any(|it| it.name == name) {
                return Err(fault(&word.span, format!("`{}` is given twice", quote::text(name))));
            }
            template.parameters.push(Parameter { name, default: values.first().map(Literal::of) });
        }
        let (made, scope, unique) = Default::default();
        Ok(Compiler { template, span: names[0].span.clone(), made, scope, unique })
    }

    fn add(&mut self, statement: Statement<'a>, line: u64) -> Result<(), Finding> {
        let action = match statement {
            Statement::Template { .. } => return Ok(()),
            Statement::Unique { name, keys } => {
                within_limit(self.unique.len(), &name, "UNIQUE lines")?;
                self.unique.push((name, keys));
                return Ok(());
            }
            Statement::Entity(name) => self.make(&name)?,
            Statement::Binding { name, value } => self.bind(&name, &value)?,
            Statement::Assignment(assignment) => self.set(&assignment)?,
            Statement::Call { name, arguments } => {
                let argument =
                    |it: &Argument<'_>| Ok((it.name.text.to_string(), self.operands(&it.values)?));
                let arguments = arguments.iter().map(argument).collect::<Result<_, _>>()?;
                Action::Call { template: name.text.into_owned(), arguments }
            }
        };
        self.template.actions.push((line, action));
        Ok(())
    }

    fn make(&mut self, name: &Word<'_>) -> Result<Action, Finding> {
        let entity = ANY_ARM.entity(&name.text).ok_or_else(|| {
            let hint = nearest(&name.text, ANY_ARM.entity_types().map(EntityType::name));
            let text = quote::text(&*name.text);
            fault(&name.span, format!("the state model has no entity `{text}`{hint}"))
        })?;
        self.scope.insert(name.text.to_ascii_uppercase(), Operand::Made(self.made.len()));
        self.made.push(entity);
        Ok(Action::Make(entity))
    }

    fn bind(&mut self, name: &Word<'_>, value: &Word<'_>) -> Result<Action, Finding> {
        let (output, value) = (plain_name(name, &name.text[1..])?, self.operand(value)?);
        if self.template.outputs.contains(&output) {
            return Err(fault(&name.span, format!("`^{}` is bound twice", quote::text(output))));
        }
        within_limit(self.template.outputs.len(), name, "names with `^`")?;
        let number = self.template.outputs.len();
        // A later call of the same template must not change what the name stands for.
        let alias =
            if let Operand::Output { .. } = value { Operand::Bound(number) } else { value.clone() };
        self.scope.insert(name.text.to_string(), alias);
        self.template.outputs.push(output);
        Ok(Action::Bind(value))
    }

    fn set(&self, Argument { name, values }: &Argument<'_>) -> Result<Action, Finding> {
        let Some((instance, field)) = name.text.rsplit_once('.') else {
            return Err(fault(&name.span, "expected `Entity.attribute` before the value".into()));
        };
        let instance = self.named(instance, &name.span)?;
        if let Operand::Made(number) = instance {
            attribute(self.made[number], field).map_err(|message| fault(&name.span, message))?;
        }
        Ok(Action::Set { instance, attribute: field.into(), values: self.operands(values)? })
    }

    fn operands(&self, words: &[Word<'_>]) -> Result<Vec<Operand>, Finding> {
        words.iter().map(|word| self.operand(word)).collect()
    }

    fn operand(&self, word: &Word<'_>) -> Result<Operand, Finding> {
        let is_name = word.text != "$"
            && word.text.starts_with(|c: char| c.is_alphabetic() || "@^$".contains(c));
        match is_name && !word.quoted {
            true => self.named(&word.text, &word.span),
            false => Ok(Operand::Literal(Literal::of(word))),
        }
    }

    /// What `@parameter`, `$template.output`, `^name` or an entity's name stands for here.
    fn named(&self, text: &str, span: &Span) -> Result<Operand, Finding> {
        if let Some(name) = text.strip_prefix('@') {
            return self
                .template
                .parameter(name)
                .map(Operand::Parameter)
                .map_err(|it| fault(span, it));
        }
        if let Some((template, output)) = text.strip_prefix('$').and_then(|it| it.split_once('.')) {
            return Ok(Operand::Output { template: template.into(), output: output.into() });
        }
        let (key, why) = match text.starts_with('^') {
            true => (text.to_owned(), "has no value yet"),
            false => (text.to_ascii_uppercase(), "is no entity that a line above makes"),
        };
        let missing = || fault(span, format!("`{}` {why}", quote::text(text)));
        self.scope.get(&key).cloned().ok_or_else(missing)
    }

    fn finish(mut self) -> Result<(Template, Span), Finding> {
        for (name, keys) in self.unique {
            let output = self.template.output(name.text.trim_start_matches('^'));
            let key = |key: &Word<'_>| {
                let found = self.template.parameter(key.text.trim_start_matches('@'));
                found.map_err(|message| fault(&key.span, message))
            };
            let keys = keys.iter().map(key).collect::<Result<_, _>>()?;
            let output = output.map_err(|message| fault(&name.span, message))?;
            self.template.unique.push(Unique { output, keys });
        }
        Ok((self.template, self.span))
    }
}
