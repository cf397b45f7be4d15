//! Labels: what to call an instance, and finding an instance by its label.

use super::arm::*;
use super::class_name::{UML, is_blank};
use super::model::Model;
use crate::bind::Ref;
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
        let ids = document.instances().map(|instance| instance.id());
        ids.filter(|&id| {
            let says = |attribute| self.text(id, attribute).is_some_and(|it| it == text);
            let identifier = self.index().identifiers.get(&id);
            says("id")
                || identifier.is_some_and(|it| it == text)
                || self.own_label(id).is_some_and(|it| it == text)
        })
        .collect()
    }

    /// The label, or the id if there is none.
    pub(super) fn caption(&self, id: impl Into<Id>) -> String {
        let id = id.into();
        self.label(id).unwrap_or_else(|| id.to_string())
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
    fn text(&self, id: Id, attribute: &str) -> Option<String> {
        let mut attributes = self.arm.attributes(id, self.arm.entity_types(id).first()?)?;
        // These come early, so a long set after them is not walked.
        let (_, value) = attributes.by_ref().take(2).find(|found| found.0 == attribute)?;
        Some(value.as_text()?.into_owned()).filter(|text| !is_blank(text))
    }
}
