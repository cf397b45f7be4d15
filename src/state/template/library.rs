//! The templates that calls can name: the built-in ones, and a user's own.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::definition::{Template, compile};
use super::syntax::fault;
use crate::diagnostic::{Finding, Result, nearest, quote};

pub(super) static BUILT_IN: LazyLock<Templates> = LazyLock::new(|| {
    let mut templates = Templates { list: Vec::new(), by_name: HashMap::default() };
    templates.extend(include_str!("builtin.template"), None).expect("the built-in ones are sound");
    templates
});

/// A set of templates for [`Model::apply_with`](crate::state::Model::apply_with).
///
/// ```
/// use part21::state::{Model, Schema, Templates};
///
/// let mut templates = Templates::new();
/// templates.add("mode.template", "
///     TEMPLATE representing_mode (name)
///     UNIQUE mode (name)
///     State_definition
///     %^mode = State_definition%
///     State_definition.name = @name
/// ")?;
/// let mut model = Model::new(Schema::Ap239Arm);
/// model.apply_with(&templates, "/representing_mode(name='Idle')/")?;
/// assert_eq!(model.label(1).unwrap(), "Idle");
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Templates {
    list: Vec<Template>,
    by_name: HashMap<String, usize>,
}

impl Default for Templates {
    fn default() -> Self {
        BUILT_IN.clone()
    }
}

impl Templates {
    /// The five built-in templates.
    pub fn new() -> Self {
        Templates::default()
    }

    /// Adds the templates that `text` defines, and says how many there are. `file` is what messages
    /// call the text. A fault has its line and column in `text`, and adds none of them.
    pub fn add(&mut self, file: &str, text: &str) -> Result<usize> {
        let added = self.extend(text, Some(file));
        added.map_err(|finding| finding.into_error(text.as_bytes()).at(file.as_ref()))
    }

    fn extend(&mut self, text: &str, file: Option<&str>) -> Result<usize, Finding> {
        let (new, mut names) = (compile(text, file)?, HashMap::default());
        for ((template, span), number) in new.iter().zip(self.list.len()..) {
            for name in &template.names {
                if self.by_name.contains_key(name) || names.insert(name.clone(), number).is_some() {
                    let message = format!("there is a template `{}` already", quote::text(name));
                    return Err(fault(span, message));
                }
            }
        }
        let count = new.len();
        self.by_name.extend(names);
        self.list.extend(new.into_iter().map(|(template, _)| template));
        Ok(count)
    }

    pub(super) fn get(&self, name: &str) -> Result<&Template, String> {
        self.by_name.get(name).map(|&number| &self.list[number]).ok_or_else(|| {
            let hint = nearest(name, self.list.iter().map(Template::name));
            format!("`{}` is no template{hint}", quote::text(name))
        })
    }
}
