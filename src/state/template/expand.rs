//! The interpreter: runs the lines of a template and of those that it calls, giving drafts.

use foldhash::HashMap;

use super::definition::{Action, Literal, Operand, Template, attribute};
use super::draft::{Content, Draft, Drafts, Frame, Line, Member, Pass, Traced};
use super::library::Templates;
use crate::bind::describe::Shape;
use crate::diagnostic::quote;
use crate::document::Param;
use crate::id::Id;
use crate::state::arm::Class;
use crate::state::model::Model;

/// How deep calls may nest. A path has no conditions, so one that calls itself never ends.
const MAX_DEPTH: usize = 32;
/// How many lines one call may run and values it may pass, with its nested calls.
const MAX_STEPS: usize = 100_000;

/// Why a call cannot be carried out.
pub(super) struct Refusal {
    pub(super) message: String,
    /// The parameter of the outermost call that is to blame.
    pub(super) parameter: Option<usize>,
}

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Refusal { message, parameter: None }
    }
}

pub(super) type Value = Traced<Content>;

/// For each parameter of a template, its value if one is given.
pub(super) type Arguments = Vec<Option<Value>>;

impl From<Literal> for Value {
    fn from(literal: Literal) -> Value {
        Traced { value: Content::Literal(literal), pass: None }
    }
}

/// The arguments of each call that these make: one call, or one for each member of a list. A fault
/// comes with the number of the argument that is to blame.
pub(super) fn arrange(
    template: &Template,
    given: Vec<(&str, Vec<Value>)>,
) -> Result<Vec<Arguments>, (usize, String)> {
    let (mut arguments, mut list) = (vec![None; template.parameters.len()], None);
    for (number, (name, values)) in given.into_iter().enumerate() {
        let place = template.parameter(name).map_err(|message| (number, message))?;
        if arguments[place].replace(values[0].clone()).is_some() {
            return Err((number, format!("`{}` is given twice", quote::text(name))));
        }
        if values.len() > 1 && list.replace((place, values)).is_some() {
            return Err((number, "only one argument of a call can be a list".into()));
        }
    }
    let Some((place, values)) = list else { return Ok(vec![arguments]) };
    let with = |value| {
        arguments[place] = Some(value);
        arguments.clone()
    };
    Ok(values.into_iter().map(with).collect())
}

pub(super) struct Interpreter<'a, 'd, 't> {
    model: &'a mut Model<'d>,
    templates: &'t Templates,
    pub(super) drafts: Drafts<'t>,
    /// The values of the outermost call, with the defaults and with names looked up.
    pub(super) inputs: Vec<Content>,
    /// The line of a user's template that is being run.
    line: Line<'t>,
    steps: usize,
}

/// What the lines of one frame can name.
struct Scope<'t> {
    frame: usize,
    parameters: Vec<Value>,
    made: Vec<usize>,
    /// The latest frame of each template that it has called.
    called: HashMap<&'t str, usize>,
}

impl<'a, 'd, 't> Interpreter<'a, 'd, 't> {
    /// Runs one call. The model does not change.
    pub(super) fn run(
        model: &'a mut Model<'d>,
        templates: &'t Templates,
        template: &'t Template,
        arguments: Arguments,
    ) -> Result<Self, Refusal> {
        let (drafts, inputs) = Default::default();
        let mut it = Interpreter { model, templates, drafts, inputs, line: Line(None), steps: 0 };
        match it.call(template, arguments, 0) {
            Ok(_) => Ok(it),
            Err(refusal) => Err(Refusal { message: it.line.blame(refusal.message), ..refusal }),
        }
    }

    fn step(&mut self, count: usize) -> Result<(), String> {
        self.steps += count;
        match self.steps <= MAX_STEPS {
            true => Ok(()),
            false => Err(format!("one call may take at most {MAX_STEPS} steps")),
        }
    }

    /// Gives the number of the call's frame.
    fn call(
        &mut self,
        template: &'t Template,
        arguments: Arguments,
        depth: usize,
    ) -> Result<usize, Refusal> {
        if depth > MAX_DEPTH {
            let name = template.name();
            return Err(format!("calls nest more than {MAX_DEPTH} deep at a call of {name}").into());
        }
        self.step(1 + arguments.len() + template.unique.len())?;
        let (frame, first) = (self.drafts.frames.len(), self.drafts.list.len());
        self.drafts.frames.push(Frame { template, drafts: first..first, outputs: Vec::new() });
        let parameters = self.receive(template, arguments, frame)?;
        if frame == 0 {
            self.inputs = parameters.iter().map(|it| it.value.clone()).collect();
        }
        let mut scope = Scope { frame, parameters, made: Vec::new(), called: HashMap::default() };
        let outer = self.line;
        for (line, action) in &template.actions {
            if template.file.is_some() {
                self.line = Line(Some((template, *line)));
            }
            self.step(1)?;
            self.act(action, &mut scope, depth)?;
        }
        self.line = outer;
        self.drafts.frames[frame].drafts.end = self.drafts.list.len();
        Ok(frame)
    }

    /// The value of each parameter.
    fn receive(
        &mut self,
        template: &Template,
        arguments: Arguments,
        frame: usize,
    ) -> Result<Vec<Value>, String> {
        // DEXlib writes '' for a parameter that is to have its default.
        let is_empty = |it: &Value| matches!(&it.value, Content::Literal(Literal::Text(text)) if text.is_empty());
        let mut values = Vec::new();
        for (parameter, (declared, given)) in template.parameters.iter().zip(arguments).enumerate()
        {
            let Traced { value, pass: before } = match (given, &declared.default) {
                (Some(given), None) => given,
                (Some(given), _) if !is_empty(&given) => given,
                (given, Some(default)) => {
                    Traced { pass: given.and_then(|it| it.pass), ..default.clone().into() }
                }
                (None, None) => {
                    return Err(format!("{} needs `{}`", template.name(), declared.name));
                }
            };
            values.push(Traced { value, pass: Some(self.drafts.passes.len()) });
            self.drafts.passes.push(Pass { frame, parameter, before });
        }
        Ok(values)
    }

    fn act(&mut self, action: &Action, scope: &mut Scope<'t>, depth: usize) -> Result<(), Refusal> {
        match action {
            &Action::Make(entity) => {
                let attributes = vec![Vec::new(); entity.fields.len()];
                scope.made.push(self.drafts.list.len());
                self.drafts.list.push(Draft { entity, attributes, line: self.line });
            }
            Action::Bind(operand) => {
                let value = self.value(operand, scope)?;
                self.drafts.frames[scope.frame].outputs.push(value);
            }
            Action::Set { instance, attribute, values } => {
                let Content::Draft(draft) = self.value(instance, scope)?.value else {
                    let message = "a template can set attributes only of what the call makes";
                    return Err(message.to_owned().into());
                };
                for value in self.values(values, scope)? {
                    self.set(draft, attribute, value)?;
                }
            }
            Action::Call { template, arguments } => {
                let (template, mut given) = (self.templates.get(template)?, Vec::new());
                for (name, operands) in arguments {
                    given.push((&name[..], self.values(operands, scope)?));
                }
                for arguments in arrange(template, given).map_err(|(_, message)| message)? {
                    let frame = self.call(template, arguments, depth + 1)?;
                    scope.called.insert(template.name(), frame);
                }
            }
        }
        Ok(())
    }

    fn values(&mut self, operands: &[Operand], scope: &Scope<'_>) -> Result<Vec<Value>, String> {
        self.step(operands.len())?;
        operands.iter().map(|operand| self.value(operand, scope)).collect()
    }

    fn value(&self, operand: &Operand, scope: &Scope<'_>) -> Result<Value, String> {
        Ok(match operand {
            Operand::Literal(literal) => literal.clone().into(),
            &Operand::Parameter(number) => scope.parameters[number].clone(),
            &Operand::Made(number) => {
                Traced { value: Content::Draft(scope.made[number]), pass: None }
            }
            &Operand::Bound(number) => self.drafts.frames[scope.frame].outputs[number].clone(),
            Operand::Output { template, output } => {
                let template = self.templates.get(template)?;
                let uncalled = || format!("no line above calls {}", template.name());
                let frame = *scope.called.get(template.name()).ok_or_else(uncalled)?;
                self.drafts.frames[frame].outputs[template.output(output)?].clone()
            }
        })
    }

    /// Gives an attribute a value, or adds a member to it if it is an aggregate.
    fn set(&mut self, draft: usize, name: &str, value: Value) -> Result<(), Refusal> {
        let entity = self.drafts.list[draft].entity;
        let place = attribute(entity, name)?;
        let (shape, is_aggregate) = entity.fields[place].shape.member();
        let what = || format!("{}.{}", entity.name(), entity.fields[place].name());
        let member = match &value.value {
            &Content::Draft(target) => Some(Member::Draft(target)),
            Content::Literal(Literal::Unset) => None,
            Content::Literal(Literal::Text(it))
                if it.is_empty() && !matches!(shape, Shape::Text) =>
            {
                None
            }
            Content::Literal(literal) if shape.is_reference() => {
                let id = self.instance(literal, shape, &what())?;
                if let Some(parameter) = self.drafts.parameter(&value, 0) {
                    self.inputs[parameter] = Content::Literal(Literal::Instance(id));
                }
                Some(Member::Instance(id))
            }
            Content::Literal(literal) => {
                Some(Member::Simple(simple(literal, shape).map_err(|kind| {
                    let parameter = self.drafts.parameter(&value, 0);
                    let outer = self.drafts.frames[0].template;
                    let name = parameter.map_or_else(what, |at| outer.parameters[at].name.clone());
                    Refusal { message: format!("`{name}` takes {kind}"), parameter }
                })?))
            }
        };
        let members = &mut self.drafts.list[draft].attributes[place];
        if !is_aggregate {
            members.clear();
        }
        members.extend(member.map(|member| Traced { value: member, pass: value.pass }));
        Ok(())
    }

    /// The instance of the file that an id or a name stands for in an attribute of this shape.
    fn instance(&mut self, literal: &Literal, shape: Shape, what: &str) -> Result<Id, String> {
        let fits = |model: &Model<'_>, id| model.arm.may_lead_to(shape, id);
        let id =
            self.model.instance_named(literal, &format!("instance that fits {what}"), &fits)?;
        match self.model.arm.document().get(id) {
            _ if self.model.arm.may_lead_to(shape, id) => Ok(id),
            Some(found) => {
                Err(format!("{id} ({}) cannot be {what}", quote::text(found.type_name())))
            }
            None => Err(format!("there is no instance {id}")),
        }
    }
}

impl Model<'_> {
    /// The instance that an id stands for, or the one of a name among those that `fits`. `what`
    /// says what they are.
    pub(super) fn instance_named(
        &mut self,
        literal: &Literal,
        what: &str,
        fits: &dyn Fn(&Model<'_>, Id) -> bool,
    ) -> Result<Id, String> {
        let (name, is_bare) = match literal {
            &Literal::Instance(id) => return Ok(id),
            Literal::Unset => ("$", true),
            Literal::Bare(name) => (&name[..], true),
            Literal::Text(name) => (&name[..], false),
        };
        let number = name.trim().strip_prefix(['#', '@']).or(is_bare.then_some(name));
        if let Some(number) = number.and_then(|number| number.parse().ok()) {
            return Ok(Id(number));
        }
        let mut found: Vec<Id> = self.instances_called(name).collect();
        // A template's definition goes by the name of its class, which is seldom what is meant.
        if found.iter().any(|&id| !self.is::<Class>(id) && fits(self, id)) {
            found.retain(|&id| !self.is::<Class>(id));
        }
        self.the_one(name, found, what, |id| fits(self, id))
    }
}

/// A literal as a value of this shape, or else what it should have been.
fn simple(literal: &Literal, shape: Shape) -> Result<Param, String> {
    let text = match literal {
        Literal::Text(text) | Literal::Bare(text) => text,
        _ => "",
    };
    match shape {
        Shape::Integer => {
            text.trim().parse::<i64>().map(Param::from).map_err(|_| "an integer".into())
        }
        Shape::Real => {
            let real = text.trim().parse::<f64>().ok().filter(|real| real.is_finite());
            real.map(Param::from).ok_or_else(|| "a number".into())
        }
        Shape::Enumeration(items) => {
            let item = items.iter().find(|it| it.eq_ignore_ascii_case(text.trim_matches('.')));
            item.map(|it| Param::enumeration(it))
                .ok_or_else(|| format!("one of {}", items.join(", ")))
        }
        _ if matches!(literal, Literal::Text(_)) => Ok(text.into()),
        _ => Err("a 'string'".into()),
    }
}
