//! What declared types mean for evaluation: conversions on assignment, and hints.

use super::{Compiler, Hint, Meaning};
use crate::express::model::{Body, Bound, Collection, DataType, DataTypeId, Named, TypeId};
use crate::express::resolve::Item;
use crate::express::rules::program::{Conversion, Limit, Op, Variable};
use crate::express::rules::value::Tag;
use crate::express::syntax::tree::{Base, Layer, Size, TypeSpec, Underlying};

/// How many nested aggregates of a type are looked at. A type may contain itself.
const MAX_LAYERS: usize = 16;

/// What is inside the aggregates that are written out in a type.
enum Core {
    Named(Named),
    Simple,
    Generic,
}

impl<'a> Compiler<'a> {
    /// The aggregates of a type, outermost first, with those of a function's own types.
    fn unfold(&self, mut spec: &'a TypeSpec) -> (Vec<Layer>, Core) {
        let mut layers = Vec::new();
        for _ in 0..MAX_LAYERS {
            layers.extend(spec.layers.iter().rev().take(MAX_LAYERS));
            let name = match spec.base {
                Base::Named(name) => name,
                Base::Generic => break,
                _ => return (layers, Core::Simple),
            };
            match (self.meaning(name), self.item(name)) {
                (Some(Meaning::Type(decl)), _) => match &decl.body {
                    Underlying::Type(inner) => spec = inner,
                    _ => break,
                },
                (_, Some(Item::Named(named))) => return (layers, Core::Named(named)),
                _ => break,
            }
        }
        (layers, Core::Generic)
    }

    /// A data type, then that of its members and so on, through defined types.
    fn levels(&self, data_type: DataTypeId) -> impl Iterator<Item = &'a DataType> + use<'a> {
        let model = self.model;
        let inner = move |level: &&DataType| match level {
            DataType::Aggregate(aggregate) => Some(model.underlying(aggregate.member)),
            _ => None,
        };
        std::iter::successors(Some(model.underlying(data_type)), inner).take(MAX_LAYERS)
    }

    pub(super) fn hint_of(&self, data_type: DataTypeId) -> Hint {
        match self.levels(data_type).enumerate().last() {
            Some((layers, &DataType::Named(Named::Entity(entity)))) => Hint::of(entity, layers),
            // A select may admit aggregates.
            Some((_, DataType::Named(_) | DataType::Generic | DataType::Aggregate(_))) | None => {
                Hint::default()
            }
            Some((layers, _)) => Hint { layers: Some(layers), ..Hint::default() },
        }
    }

    pub(super) fn hint_of_spec(&self, spec: &'a TypeSpec) -> Hint {
        let (layers, core) = self.unfold(spec);
        let inner = match core {
            Core::Named(Named::Entity(entity)) => Hint::of(entity, 0),
            Core::Named(Named::Type(defined)) => match *self.model.body(defined) {
                Body::DataType(data_type) => self.hint_of(data_type),
                _ => Hint::default(),
            },
            Core::Simple => Hint::SIMPLE,
            Core::Generic => Hint::default(),
        };
        Hint { layers: inner.layers.map(|inner| inner + layers.len()), ..inner }
    }

    /// The conversion to a type, if it has any effect. This emits the code for its bounds.
    pub(super) fn conversion(&mut self, spec: &'a TypeSpec) -> Option<u32> {
        let (written, core) = self.unfold(spec);
        let mut conversion = Conversion { layers: Vec::new(), tag: Tag::NONE };
        for Layer { collection, bounds, .. } in written {
            let matter = collection == Collection::Array || self.program.reads_bounds;
            conversion.layers.push(match bounds.filter(|_| matter) {
                Some((low, high)) => (collection, self.limit(low), self.limit(high)),
                None => (collection, Limit::None, Limit::None),
            });
        }
        if let Core::Named(Named::Type(defined)) = core {
            self.add_defined_type(&mut conversion, defined);
        }
        self.keep_conversion(conversion)
    }

    /// The conversion to the type of an attribute, as far as its bounds are constant.
    pub(super) fn attribute_conversion(&mut self, data_type: DataTypeId) -> Option<u32> {
        let mut conversion = Conversion { layers: Vec::new(), tag: Tag::NONE };
        match self.model.data_types[data_type] {
            DataType::Named(Named::Type(defined)) => {
                self.add_defined_type(&mut conversion, defined)
            }
            _ => self.add_layers(&mut conversion, data_type),
        }
        self.keep_conversion(conversion)
    }

    fn add_defined_type(&self, conversion: &mut Conversion, defined: TypeId) {
        if conversion.layers.is_empty() && !self.model.is_select(defined) {
            conversion.tag = Tag::of(defined);
        }
        if let Body::DataType(data_type) = *self.model.body(defined) {
            self.add_layers(conversion, data_type);
        }
    }

    fn add_layers(&self, conversion: &mut Conversion, data_type: DataTypeId) {
        for level in self.levels(data_type) {
            let DataType::Aggregate(aggregate) = level else { break };
            let mut limits = level.bounds().map(|bound| match *bound {
                Bound::Fixed(fixed) => Limit::Fixed(fixed),
                _ => Limit::None,
            });
            let [low, high] = [(); 2].map(|()| limits.next().unwrap_or(Limit::None));
            conversion.layers.push((aggregate.collection, low, high));
        }
    }

    fn keep_conversion(&mut self, conversion: Conversion) -> Option<u32> {
        (conversion.tag != Tag::NONE || !conversion.layers.is_empty()).then(|| {
            self.program.conversions.push(conversion);
            self.program.conversions.len() as u32 - 1
        })
    }

    fn limit(&mut self, size: Size) -> Limit {
        let start = self.here();
        self.expr(size.value);
        let limit = match *self.code_from(start) {
            [Op::Integer(fixed)] => Limit::Fixed(fixed),
            [Op::Unset] => Limit::None,
            _ => {
                let slot = self.reserve(1);
                self.emit(Op::Store(slot));
                return Limit::Variable(Variable { routine: self.unit.routine, slot });
            }
        };
        self.program.code.pop();
        limit
    }

    pub(super) fn convert(&mut self, conversion: Option<u32>) {
        self.program.code.extend(conversion.map(Op::Convert));
    }
}
