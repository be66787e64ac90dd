//! The register map, interrupt numbers, clock gates and pin functions, all from `stm32-metapac`.

use crate::wiring::Pin;
use std::{collections::HashMap, fmt, sync::LazyLock};
use stm32_metapac::metadata::{
    METADATA, Peripheral, PeripheralRccRegister,
    ir::{Array, BitOffset, Block, BlockItemInner, IR},
};

/// A peripheral that has a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Dbgmcu,
    Exti,
    Flash,
    Gpio(usize),
    Iwdg,
    Pwr,
    Rcc,
    Syscfg,
    Timer(usize),
    Usart,
}

const UNITS: [(&str, Unit); 13] = [
    ("DBGMCU", Unit::Dbgmcu),
    ("EXTI", Unit::Exti),
    ("FLASH", Unit::Flash),
    ("GPIOA", Unit::Gpio(0)),
    ("GPIOB", Unit::Gpio(1)),
    ("GPIOC", Unit::Gpio(2)),
    ("IWDG", Unit::Iwdg),
    ("PWR", Unit::Pwr),
    ("RCC", Unit::Rcc),
    ("SYSCFG", Unit::Syscfg),
    ("TIM2", Unit::Timer(0)),
    ("TIM3", Unit::Timer(1)),
    ("USART1", Unit::Usart),
];

fn unit(peripheral: &Peripheral) -> Option<Unit> {
    UNITS.iter().find(|(name, _)| *name == peripheral.name).map(|&(_, unit)| unit)
}

/// One bit of an RCC register.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RccBit {
    pub register: &'static str,
    pub mask: u32,
}

/// One register of the chip, modelled or not.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Register {
    pub unit: Option<Unit>,
    peripheral: &'static str,
    /// In lower case.
    pub name: &'static str,
    /// Its place in an array of registers, from 0.
    pub index: usize,
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}_{}", self.peripheral, self.name.to_uppercase())?;
        if self.index > 0 { write!(f, "[{}]", self.index) } else { Ok(()) }
    }
}

static REGISTERS: LazyLock<HashMap<u32, Register>> = LazyLock::new(|| {
    let mut map = HashMap::new();
    for peripheral in METADATA.peripherals {
        let Some(registers) = &peripheral.registers else { continue };
        let blocks = std::iter::successors(block(registers.ir, registers.block), |derived| {
            block(registers.ir, derived.extends?)
        });
        for item in blocks.flat_map(|block| block.items) {
            let offsets = match &item.array {
                None => vec![0],
                Some(Array::Regular(array)) => (0..array.len).map(|i| i * array.stride).collect(),
                Some(Array::Cursed(array)) => array.offsets.to_vec(),
            };
            for (index, offset) in offsets.into_iter().enumerate() {
                map.entry(peripheral.address as u32 + item.byte_offset + offset).or_insert(
                    Register {
                        unit: unit(peripheral),
                        peripheral: peripheral.name,
                        // One register with two views; timers are modelled as outputs.
                        name: if item.name == "ccmr_input" { "ccmr_output" } else { item.name },
                        index,
                    },
                );
            }
        }
    }
    map
});

/// Blocks are called `TimGp16` in one place and `TIM_GP16` in another.
fn block(ir: &'static IR, name: &str) -> Option<&'static Block> {
    let name = name.replace('_', "");
    ir.blocks.iter().find(|block| block.name.eq_ignore_ascii_case(&name))
}

pub(crate) fn register(address: u32) -> Option<Register> {
    REGISTERS.get(&address).copied()
}

/// The bits that give a unit its clock and that reset it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gate {
    pub unit: Unit,
    pub enable: RccBit,
    pub reset: Option<RccBit>,
}

pub(crate) static GATES: LazyLock<Vec<Gate>> = LazyLock::new(|| {
    let gate = |peripheral: &Peripheral| {
        let rcc = peripheral.rcc.as_ref()?;
        let (enable, reset) =
            (rcc_bit(rcc.enable.as_ref()?)?, rcc.reset.as_ref().and_then(rcc_bit));
        Some(Gate { unit: unit(peripheral)?, enable, reset })
    };
    METADATA.peripherals.iter().filter_map(gate).collect()
});

fn rcc_bit(place: &PeripheralRccRegister) -> Option<RccBit> {
    let ir = METADATA.peripherals.iter().find(|p| p.name == "RCC")?.registers.as_ref()?.ir;
    let items = block(ir, "RCC")?.items;
    let item = items.iter().find(|item| item.name.eq_ignore_ascii_case(place.register))?;
    let BlockItemInner::Register(register) = &item.inner else { return None };
    let fields = ir.fieldsets.iter().find(|set| Some(set.name) == register.fieldset)?.fields;
    let field = fields.iter().find(|field| field.name.eq_ignore_ascii_case(place.field))?;
    let BitOffset::Regular(bit) = &field.bit_offset else { return None };
    Some(RccBit { register: item.name, mask: 1 << bit.offset })
}

/// The mask of an interrupt in the NVIC's registers.
pub(crate) fn interrupt(name: &str) -> u32 {
    let interrupt = METADATA.interrupts.iter().find(|interrupt| interrupt.name == name);
    1 << interrupt.expect("the chip has this interrupt").number
}

/// What an alternate function connects a pin to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Channel { timer: usize, channel: usize },
    Tx,
    Rx,
    De,
}

/// `None` if the function belongs to no modelled unit, which then cannot be running either.
pub(crate) fn function(pin: Pin, number: u32) -> Option<Function> {
    let name = format!("P{}{}", char::from(b'A' + pin.port as u8), pin.number);
    METADATA.peripherals.iter().find_map(|peripheral| {
        let unit = unit(peripheral)?;
        let pins = peripheral.pins.iter();
        pins.filter(|pin| pin.pin == name && pin.af == Some(number as u8)).find_map(|pin| {
            match (unit, pin.signal.as_bytes()) {
                (Unit::Timer(timer), &[b'C', b'H', digit]) => {
                    Some(Function::Channel { timer, channel: usize::from(digit - b'1') })
                }
                (Unit::Usart, b"TX") => Some(Function::Tx),
                (Unit::Usart, b"RX") => Some(Function::Rx),
                (Unit::Usart, b"DE") => Some(Function::De),
                _ => None,
            }
        })
    })
}
