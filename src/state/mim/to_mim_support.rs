//! From the ARM to the MIM: the items that states are assigned to, and reference data.

use super::entities::{self as mim, SourceItem::Identifier};
use super::to_mim::ToMim;
use super::{carriers, names};
use crate::bind::Ref;
use crate::diagnostic::Result;
use crate::id::Id;
use crate::state::arm::*;

impl ToMim<'_> {
    /// The product context, with the application context and protocol that every MIM file needs.
    pub(super) fn context(&mut self) -> Result<Ref<mim::ProductContext>> {
        if let Some(context) = self.shared.context {
            return Ok(context);
        }
        let application =
            self.add(&mim::ApplicationContext { application: names::APPLICATION.into() })?;
        self.add(&mim::ApplicationProtocolDefinition {
            status: "international standard".into(),
            application_interpreted_model_schema_name: names::PROTOCOL.into(),
            application_protocol_year: 2005,
            application,
        })?;
        let context = self.add(&mim::ProductContext {
            name: String::new(),
            frame_of_reference: application,
            discipline_type: String::new(),
        })?;
        Ok(*self.shared.context.insert(context))
    }

    pub(super) fn identification_role(
        &mut self,
        name: String,
        description: Option<String>,
    ) -> Result<Ref<mim::IdentificationRole>> {
        let key = (name.clone(), description.clone());
        if let Some(&known) = self.shared.identification_roles.get(&key) {
            return Ok(known);
        }
        let role = self.add(&mim::IdentificationRole { name, description })?;
        self.shared.identification_roles.insert(key, role);
        Ok(role)
    }

    pub(super) fn support(&mut self, at: Id) -> Result<()> {
        if let Some(Class { id, name, description }) = self.get(at) {
            match self.get::<ExternalClass>(at) {
                None => self.put(at, &mim::Class { name, description })?,
                Some(it) => {
                    let (item_id, source) = (Identifier(id.clone()), it.external_source.cast());
                    let class = mim::ExternallyDefinedClass { name, description, item_id, source };
                    self.put(at, &class)?;
                }
            }
            self.id_attribute(at, id)
        } else if let Some(ExternalClassLibrary { id, description }) = self.get(at) {
            self.description_attribute(at, description)?;
            self.put(at, &mim::ExternalClassLibrary { source_id: Identifier(id) })
        } else if let Some(it) = self.get::<ClassificationAssignment>(at) {
            let role = match self.shared.classification_roles.get(&it.role) {
                Some(&known) => known,
                None => self.add(&mim::ClassificationRole {
                    name: String::new(),
                    description: it.role.clone(),
                })?,
            };
            self.shared.classification_roles.insert(it.role, role);
            let (assigned_class, items) =
                (it.assigned_class.cast(), self.members::<ClassificationAssignment, _>(at, 1));
            self.put(at, &mim::AppliedClassificationAssignment { assigned_class, role, items })
        } else if let Some(it) = self.get::<IdentificationAssignment>(at) {
            let role = self.identification_role(it.role, it.description)?;
            let (assigned_id, items) =
                (it.identifier, self.members::<IdentificationAssignment, _>(at, 3));
            self.put(at, &mim::AppliedIdentificationAssignment { assigned_id, role, items })
        } else {
            self.subject(at)
        }
    }

    pub(super) fn description_attribute(&mut self, item: Id, text: Option<String>) -> Result<()> {
        let Some(attribute_value) = text else { return Ok(()) };
        let described_item = Ref::new(item);
        self.add(&mim::DescriptionAttribute { attribute_value, described_item }).map(drop)
    }

    fn id_attribute(&mut self, item: Id, attribute_value: String) -> Result<()> {
        self.add(&mim::IdAttribute { attribute_value, identified_item: Ref::new(item) }).map(drop)
    }

    fn subject(&mut self, at: Id) -> Result<()> {
        if let Some(Product { id, name, description }) = self.get(at) {
            let name = self.required(at, "name", name)?;
            let frame_of_reference = [self.context()?].into_iter().collect();
            let individual = self.arm.cast::<ProductAsIndividual>(at).is_some();
            self.shared.products.push((at, individual));
            match individual {
                true => {
                    let it = mim::ProductAsIndividual { id, name, description, frame_of_reference };
                    self.put(at, &it)
                }
                false => self.put(at, &mim::Product { id, name, description, frame_of_reference }),
            }
        } else if let Some(ProductVersion { id, description, of_product: of }) = self.get(at) {
            let id = self.version_id(at, of.id(), id)?;
            if self.arm.cast::<ProductAsPlanned>(at).is_some() {
                self.put(at, &mim::ProductAsPlanned { id, description, of_product: of.cast() })
            } else if self.arm.cast::<ProductAsRealized>(at).is_some() {
                self.put(at, &mim::ProductAsRealized { id, description, of_product: of.cast() })
            } else {
                let of_product = of.cast();
                self.put(at, &mim::ProductDefinitionFormation { id, description, of_product })
            }
        } else if let Some(ActivityMethod { name, description, consequence, purpose }) =
            self.get(at)
        {
            let consequence = self.required(at, "consequence", consequence)?;
            self.put(at, &mim::ActionMethod { name, description, consequence, purpose })
        } else if let Some(ProductCategory { id, name, description }) = self.get(at) {
            if !self.shared.categories.insert((name.clone(), description.clone())) {
                self.losses
                    .push((at, "the products will read back in an earlier category of that name"));
            }
            self.put(at, &mim::ProductCategory { name, description })?;
            id.map_or(Ok(()), |id| self.id_attribute(at, id))
        } else if let Some(it) = self.get::<ProductCategoryAssignment>(at)
            && let Some(ProductCategory { name, description, .. }) = self.arm.get(it.category)
        {
            if names::is_listed(&name) {
                self.shared.categorised.extend(it.products.iter().map(|product| product.id()));
            }
            let products = self.members::<ProductCategoryAssignment, _>(at, 1);
            self.put(at, &mim::ProductRelatedProductCategory { name, description, products })
        } else {
            self.date(at)
        }
    }

    /// The value of an attribute that only the MIM requires.
    pub(super) fn required(
        &mut self,
        id: Id,
        attribute: &str,
        value: Option<String>,
    ) -> Result<String> {
        if value.is_none() {
            let loss = "a `$` will read back as '' without the marker '/ARM_UNSET'";
            self.carry(carriers::UNSET, (attribute, None), &[id], loss)?;
        }
        Ok(value.unwrap_or_default())
    }

    /// A version's id, made unique among those of its product, as the MIM requires.
    fn version_id(&mut self, at: Id, product: Id, id: String) -> Result<String> {
        let mut unique = id.clone();
        while !self.shared.versions.insert((product, unique.clone())) {
            unique += &format!(" {at}");
        }
        if unique != id {
            let loss =
                "the id, made unique, will not read back as it was without the marker '/ARM_ID'";
            self.carry(carriers::ID, (&id, None), &[at], loss)?;
        }
        Ok(unique)
    }

    /// Puts the products that have no category of the fixed list in one.
    pub(super) fn imply_categories(&mut self) -> Result<()> {
        for (name, individuals) in [(names::PARTS[0], false), (names::INDIVIDUAL, true)] {
            let shared = &self.shared;
            let lacking =
                |it: &&(Id, bool)| it.1 == individuals && !shared.categorised.contains(&it.0);
            let category = mim::ProductRelatedProductCategory {
                name: name.into(),
                description: Some(names::IMPLIED.into()),
                products: shared.products.iter().filter(lacking).map(|it| Ref::new(it.0)).collect(),
            };
            if !category.products.is_empty() {
                self.add(&category)?;
            }
        }
        Ok(())
    }
}
