//! Runs a [`Plan`](modrig_spec::Plan) on a [`Rig`](modrig_rig::Rig), and judges what comes back.
//!
//! [`run`] gives the record of one suite, whatever happens: a rig that fails or an interrupt ends
//! it early, with the device put back as far as it can be. All that is known of the device comes
//! from the plan, and every verdict from raw characters and edges.

mod bench;
mod custody;
mod halt;
mod line;
mod select;
mod soak;
mod state;
mod steps;
mod suite;
mod trial;

pub use select::{Selection, Shard};
pub use soak::{Soak, Soaked, soak};
pub use suite::{Options, run};
