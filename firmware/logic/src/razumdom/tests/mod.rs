//! The dimmers as a master sees them.

mod dimmer;
