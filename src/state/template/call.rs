//! Template calls as data, and running them from text.

use std::fmt;

use super::syntax::{Argument, Parser, Statement, Word, fault};
use crate::bind::Ref;
use crate::diagnostic::{Error, Finding, Result, quote};
use crate::id::Id;
use crate::state::arm::*;
use crate::state::class_name::ClassName;
use crate::state::model::Model;

/// A template's names and parameters.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Template {
    name: &'static str,
    short_name: &'static str,
    /// For each class that it takes, the parameters for its name and its library.
    classes: &'static [[&'static str; 2]],
    item: Option<&'static str>,
    outputs: &'static [&'static str],
}

const STATE_TYPE_CLASS: [&str; 2] = ["sd_class_name", "sd_ecl_id"];
const STATE_CLASS: [&str; 2] = ["state_class_name", "state_ecl_id"];

pub(super) static REPRESENTING: Template = Template {
    name: "representing_state_type",
    short_name: "rep_state_type",
    classes: &[STATE_TYPE_CLASS],
    item: None,
    outputs: &["state_def"],
};
pub(super) static REFERENCE_DATA: Template = Template {
    name: "assigning_reference_data",
    short_name: "asg_rd",
    classes: &[["class_name", "ecl_id"]],
    item: Some("items"),
    outputs: &["class_asg"],
};
pub(super) static STATE_TYPE: Template = Template {
    name: "assigning_state_type",
    short_name: "asg_state_type",
    classes: &[STATE_TYPE_CLASS, ["sd_role_class_name", "sd_role_ecl_id"]],
    item: Some("assigned_to"),
    outputs: &["state_asg", "state_def"],
};
pub(super) static ASSERTED: Template = Template {
    name: "assigning_asserted_state",
    short_name: "asg_ast_state",
    classes: &[STATE_CLASS],
    item: Some("assigned_to"),
    outputs: &["state_assertion", "state_obs", "state_def"],
};
pub(super) static ASSESSED: Template = Template {
    name: "assigning_assessed_state",
    short_name: "asg_asd_state",
    classes: &[STATE_CLASS],
    item: Some("assigned_to"),
    outputs: &["state_assessment", "state_obs", "state_def"],
};
static ALL: [&Template; 5] = [&REPRESENTING, &REFERENCE_DATA, &STATE_TYPE, &ASSERTED, &ASSESSED];

impl Template {
    fn parameters(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.classes.iter().flatten().copied().chain(self.item)
    }
}

/// A call of a template, with the instances that it gave. It displays in the syntax of DEXlib.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub(super) template: &'static Template,
    pub(super) classes: Vec<ClassName>,
    pub(super) item: Option<Id>,
    pub(super) outputs: Vec<Id>,
}

impl Call {
    /// The template's full name.
    pub fn template(&self) -> &'static str {
        self.template.name
    }

    /// Each parameter with its value, defaults filled in. An instance is given as `#12`.
    pub fn inputs(&self) -> impl Iterator<Item = (&'static str, String)> {
        let classes =
            self.classes.iter().flat_map(|it| [it.name(), it.library()]).map(str::to_owned);
        self.template.parameters().zip(classes.chain(self.item.map(|item| item.to_string())))
    }

    /// Each output, such as `state_def`, with its instance.
    pub fn outputs(&self) -> impl Iterator<Item = (&'static str, Id)> {
        self.template.outputs.iter().copied().zip(self.outputs.iter().copied())
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let input = |(name, value): (_, String)| format!("{name}='{}'", value.replace('\'', "''"));
        let inputs: Vec<String> = self.inputs().map(input).collect();
        write!(f, "/{}({})/", self.template(), inputs.join(", "))
    }
}

fn template(name: &Word<'_>) -> Result<&'static Template, Finding> {
    let found = ALL.iter().find(|it| it.name == name.text || it.short_name == name.text);
    found.copied().ok_or_else(|| {
        let (text, known) = (quote::text(&*name.text), ALL.map(|it| it.name).join(", "));
        fault(&name.span, format!("`{text}` is no template; there are {known}"))
    })
}

impl Model<'_> {
    /// Runs calls in the syntax of DEXlib, and gives them with their outputs.
    ///
    /// An instance is named `'#12'`, or `$template.output` for what the last call of a template
    /// gave, or `^name` after `%^name = $template.output%`. The first fault ends the run, with its
    /// line and column in `calls`; the calls before it stay applied.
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
        self.run(calls).map_err(|finding| finding.into_error(calls.as_bytes()))
    }

    fn run(&mut self, calls: &str) -> Result<Vec<Call>, Finding> {
        let (mut parser, mut done) = (Parser::new(calls), Vec::new());
        while let Some(statement) = parser.statement()? {
            match statement {
                Statement::Binding { name, value } => {
                    let id = self.instance(&value)?;
                    self.variables.insert(name.text.into_owned(), id);
                }
                Statement::Call { name, arguments } => self.call(&name, &arguments, &mut done)?,
            }
        }
        Ok(done)
    }

    fn call(
        &mut self,
        name: &Word<'_>,
        arguments: &[Argument<'_>],
        done: &mut Vec<Call>,
    ) -> Result<(), Finding> {
        let template = template(name)?;
        for (at, Argument { name, .. }) in arguments.iter().enumerate() {
            let text = quote::text(&*name.text);
            if template.parameters().all(|known| known != name.text) {
                let known = template.parameters().collect::<Vec<_>>().join(", ");
                let message =
                    format!("{} has no parameter `{text}`; it has {known}", template.name);
                return Err(fault(&name.span, message));
            } else if arguments[..at].iter().any(|earlier| earlier.name.text == name.text) {
                return Err(fault(&name.span, format!("`{text}` is given twice")));
            }
        }
        let given = |parameter| arguments.iter().find(|it| it.name.text == parameter);
        let needed = |parameter| {
            let missing = || fault(&name.span, format!("{} needs `{parameter}`", template.name));
            given(parameter).ok_or_else(missing)
        };
        let mut classes = Vec::new();
        for &[class, library] in template.classes {
            // DEXlib writes '' for a parameter that is to have its default.
            let library = given(library).map(Argument::text).transpose()?;
            let library = library.filter(|it| !it.is_empty()).unwrap_or(ClassName::DEFAULT_LIBRARY);
            classes.push(ClassName::from((needed(class)?.text()?, library)));
        }
        let mut items = Vec::new();
        match template.item.map(needed).transpose()? {
            None => items.push(None),
            Some(argument) => {
                for value in &argument.values {
                    items.push(Some(self.instance(value)?));
                }
            }
        }

        for item in items {
            let outputs = self.make(template, &classes, item).map_err(|error: Error| {
                let cause = error.diagnostics().iter().next().map(|it| it.message().to_owned());
                fault(&name.span, cause.unwrap_or_else(|| error.to_string()))
            })?;
            let call = Call { template, classes: classes.clone(), item, outputs };
            for (output, id) in call.outputs() {
                self.variables.insert(format!("${}.{output}", template.name), id);
            }
            done.push(call);
        }
        Ok(())
    }

    /// Runs one call, and gives its outputs.
    fn make(
        &mut self,
        template: &Template,
        classes: &[ClassName],
        item: Option<Id>,
    ) -> Result<Vec<Id>> {
        let class = classes[0].clone();
        let Some(item) = item else { return Ok(vec![self.representing_state_type(class)?.id()]) };
        let main = match template {
            _ if template == &REFERENCE_DATA => self.assigning_reference_data(item, class)?.id(),
            _ if template == &ASSERTED => self.assigning_asserted_state(class, item)?.id(),
            _ if template == &ASSESSED => self.assigning_assessed_state(class, item)?.id(),
            _ => self.assigning_state_type(class, classes[1].clone(), item)?.id(),
        };
        Ok(self.outputs(main))
    }

    /// The outputs of the call whose first output is `main`.
    pub(super) fn outputs(&self, main: Id) -> Vec<Id> {
        if let Some(it) = self.get(Ref::<StateAssertion>::new(main)) {
            vec![main, it.asserted_state.id(), it.conformance_state.id()]
        } else if let Some(it) = self.get(Ref::<StateAssessment>::new(main)) {
            vec![main, it.assessed_state.id(), it.comparable_state.id()]
        } else if let Some(it) = self.get(Ref::<AppliedStateDefinitionAssignment>::new(main)) {
            vec![main, it.described_state_definition.id()]
        } else {
            vec![main]
        }
    }

    /// The instance that `'#12'`, `^name` or `$template.output` stands for.
    fn instance(&self, value: &Word<'_>) -> Result<Id, Finding> {
        let text = value.text.trim();
        let variable = match text.strip_prefix('$').and_then(|path| path.split_once('.')) {
            Some((name, output)) => {
                let name = Word { text: name.into(), span: value.span.clone(), quoted: false };
                format!("${}.{output}", template(&name)?.name)
            }
            None => text.to_owned(),
        };
        let number = || text.strip_prefix(['#', '@']).unwrap_or(text).parse().ok().map(Id);
        self.variables.get(&variable).copied().or_else(number).ok_or_else(|| {
            let why = match text.starts_with(['^', '$']) {
                true => "has no value yet",
                false => "names no instance; write '#12', ^name or $template.output",
            };
            fault(&value.span, format!("`{}` {why}", quote::text(text)))
        })
    }
}
