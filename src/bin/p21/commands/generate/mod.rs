//! `p21 generate`: writes test data of any size.

mod brep;
mod mesh;
mod numbering;
mod product;
mod random;
mod states;

use part21::Header;

use crate::support::{Outcome, OutputArgs, Status};
use numbering::{Ids, Writer};
use random::Random;

/// Write a data set of any size, the same for the same seed
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  p21 generate --size 1GB --kind mesh -o mesh.stp\n  \
    p21 generate --size 5GB | p21 check -")]
pub struct Args {
    /// About how much to write, such as 200MB or 1.5GiB; the last part is finished
    #[arg(long, default_value = "1MB", value_parser = parse_size)]
    size: u64,

    /// What the data is like
    #[arg(long, value_enum, default_value = "brep")]
    kind: Kind,

    /// How instances are numbered
    #[arg(long, value_enum, default_value = "ascending")]
    ids: Ids,

    /// Another seed gives other data
    #[arg(long, default_value_t = 1)]
    seed: u64,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// AP239: kinds of equipment with their modes and faults, and observations of units
    States,
    /// AP214: coloured solids, in many short records
    Brep,
    /// AP242: triangulated surfaces, in few long records
    Mesh,
}

fn parse_size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let unit = unit.strip_suffix('B').unwrap_or(&unit);
    let (prefix, base) = unit.strip_suffix('I').map_or((unit, 1000f64), |prefix| (prefix, 1024.0));
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == prefix);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number >= 0.0 => Ok((number * base.powi(power as i32)) as u64),
        _ => Err("write a number and a unit, such as 200MB or 1.5GiB".into()),
    }
}

pub fn run(args: &Args) -> Outcome {
    let (name, schema) = match args.kind {
        Kind::States => ("states", "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF"),
        Kind::Brep => ("brep", "AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }"),
        Kind::Mesh => {
            ("mesh", "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }")
        }
    };
    let mut header = Header::new(schema);
    header.set_description([format!("generated data: {name}, seed {}", args.seed)]);
    header.set_name(&format!("{name}.stp"));
    header.set_time_stamp("2000-01-01T00:00:00");
    header.set_originating_system("p21 generate");
    args.output.anywhere().write(|out| {
        let mut writer = Writer::new(part21::Writer::new(out, &header)?, args.ids, args.size);
        let mut random = Random::new(args.seed);
        match args.kind {
            Kind::States => states::write(&mut writer, &mut random, args.size)?,
            Kind::Brep => brep::write(&mut writer, &mut random, args.size)?,
            Kind::Mesh => mesh::write(&mut writer, &mut random, args.size)?,
        }
        writer.inner.finish()?;
        Ok(Status::Done)
    })
}
