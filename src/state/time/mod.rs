//! When states held. `docs/state-history.md` gives the rules.
//!
//! [`dates`] reads the dates that a file assigns, [`observations`] ties them to states and items,
//! [`ending`] adds what follows from transitions and sequences, and [`history`] picks and orders.

pub(super) mod dates;
mod ending;
mod history;
mod moment;
mod observations;
mod period;
pub(super) mod spelling;

pub use history::{History, Total};
pub(super) use moment::Clock;
pub use moment::Moment;
pub(super) use observations::Sources;
pub use period::{Certainty, Period};
pub use spelling::DateOrder;
