//! Labels: what to call an instance, and finding an instance by its label.

use super::arm::*;
use super::class_name::{UML, is_blank};
use super::lookup::Names;
use super::model::Model;
use crate::bind::Ref;
use crate::diagnostic::{Error, Result, nearest, quote};
use crate::id::Id;

impl Model<'_> {
    /// What to show for an instance: its name; or where that says nothing, as `/IGNORE` does, its
    /// class or its identifier. An unnamed state is shown by the kind that it is asserted or
    /// assessed to be.
    pub fn label(&self, id: impl Into<Id>) -> Option<String> {
        let id = id.into();
        self.own_label(id).or_else(|| {
            let kinds = self.index().kinds.get(&id)?;
            kinds.iter().flatten().find_map(|definition| self.own_label(definition.id()))
        })
    }

    /// The instances that `text` stands for, in file order: `#12`, or else a [label](Self::label),
    /// an `id` attribute or an identifier.
    pub fn find(&self, text: &str) -> Vec<Id> {
        let document = self.arm.document();
        if let Some(id) = text.strip_prefix('#').and_then(|number| number.parse().ok()) {
            let exists = document.contains(Id(id)) || self.source().contains(Id(id));
            return exists.then_some(Id(id)).into_iter().collect();
        }
        self.ids().filter(|&id| self.is_called(id, text)).collect()
    }

    /// The one state definition that [`find`](Self::find) gives for `name`. A bare number may
    /// stand for an id. If there is none, the error gives the nearest name.
    pub fn find_definition(&self, name: &str) -> Result<Ref<StateDefinition>> {
        self.find_one(name, "state definition", |id| self.is::<StateDefinition>(id)).map(Ref::new)
    }

    /// As [`find_definition`](Self::find_definition), for something that can be in a state.
    pub fn find_item(&self, name: &str) -> Result<Id> {
        self.find_one(name, "item that can be in a state", |id| self.may_be_item(id))
    }

    /// As [`find_definition`](Self::find_definition), for a state machine of AP233.
    pub fn find_machine(&self, name: &str) -> Result<Ref<StateBasedBehaviourModel>> {
        let fits = |id| self.get(Ref::<StateBasedBehaviourModel>::new(id)).is_some();
        self.find_one(name, "behaviour model", fits).map(Ref::new)
    }

    /// A type that the model does not know may be in a state too.
    pub(super) fn may_be_item(&self, id: Id) -> bool {
        // The translation of a MIM admits anything anywhere, so a state would rival its item.
        let is_subject = || {
            self.is::<Product>(id)
                || self.is::<ProductVersion>(id)
                || self.is::<ProductViewDefinition>(id)
                || self.is::<ProductCategory>(id)
                || self.is::<ActivityMethod>(id)
                || self.is::<Organization>(id)
                || self.is::<PersonInOrganization>(id)
                || self.arm.entity_types(id).is_empty()
        };
        self.arm.may_be::<StateOfItem>(id) && (self.mim.is_none() || is_subject())
    }

    fn find_one(&self, name: &str, what: &str, fits: impl Fn(Id) -> bool) -> Result<Id> {
        let found = match name.starts_with('#') {
            true => self.find(name),
            false => self.ids().filter(|&id| fits(id) && self.is_called(id, name)).collect(),
        };
        self.the_one(name, found, what, fits).map_err(Error::usage)
    }

    /// The one instance that `fits` among those `found` for a name. `what` says what they are.
    pub(super) fn the_one(
        &self,
        name: &str,
        mut found: Vec<Id>,
        what: &str,
        fits: impl Fn(Id) -> bool,
    ) -> Result<Id, String> {
        found.retain(|&id| fits(id));
        // A shell takes a bare `#12` for a comment.
        if found.is_empty() && name.parse::<u64>().is_ok() {
            found.extend(self.find(&format!("#{name}")).into_iter().filter(|&id| fits(id)));
        }
        let text = quote::text(name);
        match found[..] {
            [only] => Ok(only),
            [] => {
                let known = self.ids().filter(|&id| fits(id)).flat_map(|id| self.names(id));
                Err(format!("no {what} is called `{text}`{}", nearest(name, known)))
            }
            [first, second, ..] => Err(format!(
                "`{text}` fits {} instances, such as {first} and {second}; give an id",
                found.len()
            )),
        }
    }

    /// The instances of a name in file order, from an index: for one search after another.
    pub(super) fn instances_called(&mut self, name: &str) -> impl Iterator<Item = Id> {
        let mut names = std::mem::take(&mut self.lookups.names);
        self.update_names(&mut names, |_| true);
        self.lookups.names = names;
        self.listed_as(&self.lookups.names, name)
    }

    /// The same for just the state definitions, whose index is much smaller.
    pub(super) fn definitions_called(&mut self, name: &str) -> impl Iterator<Item = Id> {
        let mut names = std::mem::take(&mut self.lookups.definition_names);
        self.update_names(&mut names, |id| self.is::<StateDefinition>(id));
        self.lookups.definition_names = names;
        self.listed_as(&self.lookups.definition_names, name)
    }

    fn listed_as(&self, names: &Names, name: &str) -> impl Iterator<Item = Id> {
        let ids = names.ids.get(name).into_iter().flatten().copied();
        ids.filter(move |&id| self.is_called(id, name))
    }

    fn update_names(&self, names: &mut Names, include: impl Fn(Id) -> bool) {
        let (document, first) = (self.arm.document(), names.rows);
        for row in first..document.rows.len() {
            // A class or an identifier may give an earlier instance its name.
            let classified = self.arm.entry::<ClassificationAssignment>(row).into_iter();
            let identified = self.arm.entry::<IdentificationAssignment>(row).into_iter();
            let items = (classified.flat_map(|it| it.1.items).map(Ref::id))
                .chain(identified.flat_map(|it| it.1.items).map(Ref::id));
            let earlier = items.filter(|&id| document.row_of(id).is_some_and(|row| row < first));
            let own = document.at(row).map(|it| it.id());
            for (id, is_new) in earlier.map(|id| (id, false)).chain(own.map(|id| (id, true))) {
                for name in include(id).then(|| self.names(id)).into_iter().flatten() {
                    let ids = names.ids.entry(name).or_default();
                    if ids.last() != Some(&id) && (is_new || !ids.contains(&id)) {
                        ids.push(id);
                    }
                }
            }
        }
        names.rows = document.rows.len();
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = Id> {
        self.arm.document().instances().map(|instance| instance.id())
    }

    /// What an instance can be found by: its `id` attribute, its identifier and its label.
    pub(super) fn names(&self, id: Id) -> impl Iterator<Item = String> + use<> {
        let identifier = self.index().identifiers.get(&id).cloned();
        [self.text(id, "id"), identifier, self.own_label(id)].into_iter().flatten()
    }

    fn is_called(&self, id: Id, name: &str) -> bool {
        self.names(id).any(|it| it == name)
    }

    /// The label, or the id if there is none.
    pub(super) fn caption(&self, id: impl Into<Id>) -> String {
        let id = id.into();
        self.label(id).unwrap_or_else(|| id.to_string())
    }

    /// What sheets and histories call an item: its identifier if it has one.
    pub(super) fn item_name(&self, id: Id) -> String {
        self.names(id).next().unwrap_or_else(|| id.to_string())
    }

    fn own_label(&self, id: Id) -> Option<String> {
        let own = self.direct_label(id)?;
        // Alone, a version's id tells nobody what it is a version of.
        let version = self.get(Ref::<ProductVersion>::new(id));
        Some(match version.and_then(|it| self.direct_label(it.of_product.id())) {
            Some(product) => format!("{product}, version {own}"),
            None => own,
        })
    }

    fn direct_label(&self, id: Id) -> Option<String> {
        let identifier = || self.index().identifiers.get(&id).cloned();
        let (name, class) = (self.text(id, "name"), || self.class_label(id));
        // The class of a product says what it is like; that of a state, what it is.
        match self.is::<Product>(id) || self.is::<ProductVersion>(id) {
            true => name.or_else(|| self.text(id, "id")).or_else(identifier).or_else(class),
            false => name.or_else(class).or_else(identifier).or_else(|| self.text(id, "id")),
        }
    }

    fn class_label(&self, id: Id) -> Option<String> {
        let index = self.index();
        let known =
            |class: &Ref<Class>| index.number_of.get(&class.id()).map(|&it| &index.known[it]);
        let is_uml = |class: &&Ref<Class>| known(class).is_some_and(|it| it.name.library() == UML);
        let classes = index.classes(id).iter();
        classes.clone().filter(|class| !is_uml(class)).chain(classes).find_map(|class| {
            (self.text(class.id(), "name"))
                .or_else(|| known(class).map(|it| it.name.name().to_owned()))
                .or_else(|| self.text(class.id(), "id"))
        })
    }

    /// A string attribute of a bound instance, unless it is empty or a placeholder.
    pub(super) fn text(&self, id: Id, attribute: &str) -> Option<String> {
        let mut attributes = self.arm.attributes(id, self.arm.entity_types(id).first()?)?;
        // These come early, so a long set after them is not walked.
        let (_, value) = attributes.by_ref().take(2).find(|found| found.0 == attribute)?;
        Some(value.as_text()?.into_owned()).filter(|text| !is_blank(text))
    }
}
