//! What every part of a CAD file has around its shape.

use part21::{Id, Param, Record, Result};

use super::{Random, Writer};

/// A record whose first parameter is an empty name, as most geometry has.
pub fn unnamed(entity: &str) -> Record {
    Record::new(entity).param("")
}

pub struct Contexts {
    product: Id,
    definition: Id,
    pub geometry: Id,
    /// The organization that gives parts their numbers, and its role.
    owner: [Id; 2],
    parts: u64,
}

impl Contexts {
    pub fn write(out: &mut Writer<'_>, protocol: &str, year: i32) -> Result<Contexts> {
        let application = out.add(Record::new("APPLICATION_CONTEXT").param("mechanical design"))?;
        let definition = Record::new("APPLICATION_PROTOCOL_DEFINITION")
            .params(["international standard", protocol]);
        out.add(definition.param(year).param(application))?;
        let product = out.add(unnamed("PRODUCT_CONTEXT").param(application).param("mechanical"))?;
        let definition = Record::new("PRODUCT_DEFINITION_CONTEXT").param("part definition");
        let definition = out.add(definition.param(application).param("design"))?;

        let mut unit = |kind: &str, prefix: Option<&str>, name: &str| {
            let si = Record::new("SI_UNIT")
                .param(prefix.map(Param::enumeration))
                .param(Param::enumeration(name));
            out.add(Record::complex([
                Record::new(kind),
                Record::new("NAMED_UNIT").param(Param::derived()),
                si,
            ]))
        };
        let units = [
            unit("LENGTH_UNIT", Some("MILLI"), "METRE")?,
            unit("PLANE_ANGLE_UNIT", None, "RADIAN")?,
            unit("SOLID_ANGLE_UNIT", None, "STERADIAN")?,
        ];
        let uncertainty = Record::new("UNCERTAINTY_MEASURE_WITH_UNIT")
            .param(Param::typed("LENGTH_MEASURE", 1e-7));
        let uncertainty =
            out.add(uncertainty.param(units[0]).params(["distance_accuracy_value", ""]))?;
        let geometry = out.add(Record::complex([
            Record::new("GEOMETRIC_REPRESENTATION_CONTEXT").param(3),
            Record::new("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT").param([uncertainty]),
            Record::new("GLOBAL_UNIT_ASSIGNED_CONTEXT").param(units),
            unnamed("REPRESENTATION_CONTEXT").param("3D"),
        ]))?;
        let owner = [
            out.add(Record::new("ORGANIZATION").params([None, Some("Example Works"), None]))?,
            out.add(Record::new("ORGANIZATION_ROLE").param("id owner"))?,
        ];
        Ok(Contexts { product, definition, geometry, owner, parts: 0 })
    }

    /// Writes a product whose shape is `item`, in a representation of this entity.
    pub fn part(
        &mut self,
        out: &mut Writer<'_>,
        random: &mut Random,
        representation: &str,
        item: Id,
    ) -> Result<()> {
        const NAMES: [&str; 8] = [
            "spacer",
            "bracket",
            "cover plate",
            "operator's guard",
            "Gehäuse",
            "pin Ø8",
            "flange",
            "支架",
        ];
        self.parts += 1;
        let (number, name) = (format!("P-{:07}", self.parts), random.pick(&NAMES));
        let product =
            out.add(Record::new("PRODUCT").params([&number, name, ""]).param([self.product]))?;
        out.add(
            Record::new("PRODUCT_RELATED_PRODUCT_CATEGORY")
                .params([Some("part"), None])
                .param([product]),
        )?;
        out.add(
            Record::new("APPLIED_ORGANIZATION_ASSIGNMENT").params(self.owner).param([product]),
        )?;
        let version =
            out.add(Record::new("PRODUCT_DEFINITION_FORMATION").params(["A", ""]).param(product))?;
        let view = out.add(
            Record::new("PRODUCT_DEFINITION")
                .params(["design", ""])
                .params([version, self.definition]),
        )?;
        let shape = out.add(unnamed("PRODUCT_DEFINITION_SHAPE").param("").param(view))?;
        let representation =
            out.add(Record::new(representation).param(name).param([item]).param(self.geometry))?;
        out.add(Record::new("SHAPE_DEFINITION_REPRESENTATION").params([shape, representation]))
            .map(drop)
    }
}
