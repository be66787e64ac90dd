//! The ways in which the model says that it cannot go on.

/// Why a peripheral does not take an access.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the register is not modelled")]
    Register,
    #[error("bits {0:#010x} are not modelled")]
    Bits(u32),
    #[error("{0} is not modelled")]
    Feature(&'static str),
    /// The reference manual forbids it and does not say what the chip would do.
    #[error("{0}")]
    Misuse(&'static str),
}

/// `value`, if it sets no bit outside `modelled`.
pub(crate) fn only(value: u32, modelled: u32) -> Result<u32, Refusal> {
    match value & !modelled {
        0 => Ok(value),
        bits => Err(Refusal::Bits(bits)),
    }
}

/// The program did something for which the model cannot say what the chip would do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the instruction at {pc:#010x} {action}: {reason}")]
pub struct Stop {
    pub(crate) pc: u32,
    pub(crate) action: String,
    pub(crate) reason: Refusal,
}
