//! Why a step did not pass.

use modrig_record::Level;
use modrig_rig::RigError;
use modrig_signal::Capture;
use modrig_yaml::Place;
use std::rc::Rc;

/// The end of a step, other than a pass.
#[derive(Debug)]
pub enum Halt {
    /// The device missed a requirement.
    Miss(Box<Miss>),
    /// The bench failed, so nothing is known about the device.
    Rig(RigError),
    /// The user asked modrig to stop.
    Interrupted,
}

/// The kinds of miss that the runner treats differently.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    /// A well-formed reply or a signal says the wrong thing. It may yet come right.
    #[default]
    Value,
    /// A well-formed reply of the wrong sort, or one where none is due.
    Reply,
    /// Characters that break the standard, whatever the test is about.
    Form,
    /// A reply after the time limit.
    Late,
    /// No reply at all.
    Silence,
}

/// A missed requirement. What it leaves open comes from the step.
#[derive(Clone, Debug, Default)]
pub struct Miss {
    pub kind: Kind,
    pub message: String,
    pub clause: Option<String>,
    pub level: Option<Level>,
    pub place: Option<Place>,
    /// What was expected, and what happened.
    pub compared: Option<Box<(String, String)>>,
    pub capture: Option<Rc<Capture>>,
}

impl Miss {
    pub fn new(kind: Kind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), ..Self::default() }
    }

    /// A breach of a `must` of the standard.
    pub fn form(clause: &str, message: impl Into<String>) -> Self {
        Self {
            clause: Some(clause.into()),
            level: Some(Level::Must),
            ..Self::new(Kind::Form, message)
        }
    }

    pub fn comparing(self, expected: impl Into<String>, actual: impl Into<String>) -> Self {
        Self { compared: Some(Box::new((expected.into(), actual.into()))), ..self }
    }

    pub fn at(self, place: Option<&Place>) -> Self {
        Self { place: self.place.or(place.cloned()), ..self }
    }

    pub fn seen_in(self, capture: &Rc<Capture>) -> Self {
        Self { capture: Some(capture.clone()), ..self }
    }
}

impl From<Miss> for Halt {
    fn from(miss: Miss) -> Self {
        Self::Miss(Box::new(miss))
    }
}

impl From<RigError> for Halt {
    fn from(error: RigError) -> Self {
        Self::Rig(error)
    }
}

impl From<modrig_signal::Error> for Halt {
    fn from(error: modrig_signal::Error) -> Self {
        Self::Rig(RigError::passing(format!("the capture cannot be measured: {error}")))
    }
}

/// Separates the device's misses, which the caller can deal with, from what must end the step.
pub fn caught<T>(result: Result<T, Halt>) -> Result<Result<T, Box<Miss>>, Halt> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Halt::Miss(miss)) => Ok(Err(miss)),
        Err(other) => Err(other),
    }
}
