//! Template calls as data, and running them from text.

use std::fmt;

use super::definition::{Literal, Template};
use super::expand::{Value, arrange};
use super::library::{BUILT_IN, Templates};
use super::run::Outcome;
use super::syntax::{Argument, Parser, Statement, Word, fault};
use crate::diagnostic::{Code, Diagnostics, Finding, Findings, Result, Span, quote};
use crate::id::Id;
use crate::state::model::Model;

/// A call of a template, with the instances that it gave. It displays in the syntax of DEXlib.
#[derive(Clone, PartialEq, Eq)]
pub struct Call {
    pub(super) template: &'static Template,
    pub(super) inputs: Vec<String>,
    pub(super) outputs: Vec<Id>,
}

impl Call {
    /// The template's full name.
    pub fn template(&self) -> &'static str {
        self.template.name()
    }

    /// Each parameter with its value, defaults filled in. An instance is given as `#12`.
    pub fn inputs(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.template.parameters.iter().map(|it| &it.name[..]).zip(self.inputs.iter().cloned())
    }

    /// Each output, such as `state_def`, with its instance.
    pub fn outputs(&self) -> impl Iterator<Item = (&'static str, Id)> {
        self.template.outputs.iter().map(String::as_str).zip(self.outputs.iter().copied())
    }
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let input = |(name, value): (_, String)| format!("{name}={}", quoted(&value));
        let inputs: Vec<String> = self.inputs().map(input).collect();
        write!(f, "/{}({})/", self.template(), inputs.join(", "))
    }
}

impl fmt::Debug for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} -> {:?}", self.outputs)
    }
}

/// What [`Model::apply_with`] did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Applied {
    /// For each call, the name and the instance of each of its outputs.
    pub outputs: Vec<Vec<(String, Id)>>,
    /// What may not be as the caller meant, at its place in the calls.
    pub warnings: Diagnostics,
}

impl Model<'_> {
    /// Runs calls in the syntax of DEXlib, and gives them with their outputs.
    ///
    /// An instance is named `'#12'`, or by its name as [`find`](Self::find) takes it, or
    /// `$template.output` for what the last call of a template gave, or `^name` after
    /// `%^name = $template.output%`. The first fault ends the run, with its line and column in
    /// `calls`; the calls before it stay applied.
    ///
    /// ```
    /// use part21::state::{Model, Schema};
    ///
    /// let mut model = Model::new(Schema::Ap239Arm);
    /// let calls = model.apply("/representing_state_type(sd_class_name='Worn')/")?;
    /// assert_eq!(calls[0].outputs().next(), Some(("state_def", 1.into())));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn apply(&mut self, calls: &str) -> Result<Vec<Call>> {
        let mut done = Vec::new();
        self.run_calls(&BUILT_IN, calls, &mut |_, template, _, Outcome { inputs, outputs, .. }| {
            done.push(Call { template, inputs, outputs: outputs.into_iter().flatten().collect() });
        })
        .map_err(|finding| finding.into_error(calls.as_bytes()))?;
        Ok(done)
    }

    /// As [`apply`](Self::apply), but with templates of your own, and with warnings.
    pub fn apply_with(&mut self, templates: &Templates, calls: &str) -> Result<Applied> {
        let (mut outputs, mut findings) = (Vec::new(), self.source().findings());
        self.run_calls(templates, calls, &mut |model, template, span, outcome| {
            model.warn_of(&outcome, span, &mut findings);
            let named = template.outputs.iter().zip(outcome.outputs);
            outputs.push(named.filter_map(|(name, id)| Some((name.clone(), id?))).collect());
        })
        .map_err(|finding| finding.into_error(calls.as_bytes()))?;
        Ok(Applied { outputs, warnings: findings.finish(calls.as_bytes()) })
    }

    fn run_calls<'t>(
        &mut self,
        templates: &'t Templates,
        calls: &str,
        done: &mut dyn FnMut(&mut Self, &'t Template, &Span, Outcome),
    ) -> Result<(), Finding> {
        let mut parser = Parser::new(calls);
        while let Some(statement) = parser.statement()? {
            let (name, arguments) = match statement {
                Statement::Call { name, arguments } => (name, arguments),
                Statement::Binding { name, value } => {
                    let id = self.bound_instance(templates, &value)?;
                    self.variables.insert(name.text.into_owned(), id);
                    continue;
                }
                other => {
                    let message =
                        "expected a call such as /representing_state_type(sd_class_name='Worn')/";
                    return Err(fault(other.span(), message.into()));
                }
            };
            let template = templates.get(&name.text).map_err(|it| fault(&name.span, it))?;
            let mut given = Vec::new();
            for Argument { name, values } in &arguments {
                let values = values.iter().map(|it| self.argument(templates, it).map(Value::from));
                given.push((&*name.text, values.collect::<Result<_, _>>()?));
            }
            let each = arrange(template, given);
            for values in each.map_err(|(at, message)| fault(&arguments[at].name.span, message))? {
                let outcome =
                    self.run_template(templates, template, values).map_err(|refusal| {
                        let parameter =
                            refusal.parameter.map(|at| &template.parameters[at].name[..]);
                        let argument =
                            arguments.iter().find(|it| Some(&*it.name.text) == parameter);
                        fault(&argument.map_or(&name, |it| &it.name).span, refusal.message)
                    })?;
                for (output, id) in template.outputs.iter().zip(&outcome.outputs) {
                    let variable = format!("${}.{output}", template.name());
                    _ = match id {
                        Some(id) => self.variables.insert(variable, *id),
                        None => self.variables.remove(&variable),
                    };
                }
                done(self, template, &name.span, outcome);
            }
        }
        Ok(())
    }

    /// What a word means in a call that is not inside a template.
    fn argument(&self, templates: &Templates, word: &Word<'_>) -> Result<Literal, Finding> {
        let text = word.text.trim();
        let path = text.strip_prefix('$').and_then(|path| path.split_once('.'));
        let variable = match path.map(|(name, output)| (templates.get(name), output)) {
            Some((Ok(template), output)) => format!("${}.{output}", template.name()),
            Some((Err(message), _)) if !word.quoted => return Err(fault(&word.span, message)),
            None if text.starts_with('^') => text.to_owned(),
            _ => return Ok(Literal::of(word)),
        };
        match self.variables.get(&variable) {
            Some(&id) => Ok(Literal::Instance(id)),
            None if word.quoted => Ok(Literal::of(word)),
            None => Err(fault(&word.span, format!("`{}` has no value yet", quote::text(text)))),
        }
    }

    /// The instance on the right of `%^name = ...%`.
    fn bound_instance(&mut self, templates: &Templates, word: &Word<'_>) -> Result<Id, Finding> {
        let literal = self.argument(templates, word)?;
        self.instance_named(&literal, "instance", &|_, _| true).map_err(|it| fault(&word.span, it))
    }

    fn warn_of(&mut self, outcome: &Outcome, span: &Span, findings: &mut Findings) {
        let mut warn =
            |message| findings.push(Finding::warning(Code::NotUnique, span.clone(), message));
        for (id, attribute) in &outcome.kept {
            warn(format!("the file has this as {id} already, which keeps its own {attribute}"));
        }
        for &new in &outcome.new_definitions {
            let Some(label) = self.label(new) else { continue };
            let Some(first) = self.definitions_called(&label).next().filter(|&it| it != new) else {
                continue;
            };
            let index = self.index();
            let mut classes = index.class_numbers(new).map(|number| &index.known[number].name);
            let advice = match classes.find(|class| class.name() == label) {
                Some(class) => format!(
                    "first call /assigning_reference_data(items='{first}', class_name={}, ecl_id={})/",
                    quoted(&quote::text(class.name())),
                    quoted(&quote::text(class.library())),
                ),
                None => format!(
                    "give '{first}' to a template that takes an instance, or make the definition UNIQUE by its name alone"
                ),
            };
            let label = quote::text(label);
            warn(format!(
                "this makes {new}, a second definition called '{label}' beside {first}; to use {first}, {advice}"
            ));
        }
    }
}
