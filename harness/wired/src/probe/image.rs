//! A firmware image: read once, so that what is hashed is what is flashed.

use super::{explain, failure, inputs::Inputs};
use modrig_rig::RigError;
use object::{Object, ObjectSection, ObjectSymbol};
use probe_rs::config::MemoryRegion;
use probe_rs::flashing::{BinLoader, BinOptions, ElfLoader, HexLoader};
use probe_rs::flashing::{DownloadOptions, FileDownloadError, FlashError, FlashLoader};
use probe_rs::{Session, Target};
use sha2::{Digest, Sha256};
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::{fs::File, ops::Range};

const MAX_MEBIBYTES: u64 = 256;
const HEX_END: &str = ":00000001FF";

enum Format {
    Elf,
    /// With its records, however the file was saved.
    Hex(String),
    Bin,
}

pub struct Image {
    path: PathBuf,
    bytes: Vec<u8>,
    format: Format,
}

fn unusable(path: &Path, why: impl std::fmt::Display) -> RigError {
    RigError::fatal(format!("cannot flash {}: {why}", path.display()))
}

impl Image {
    pub fn read(path: &Path) -> Result<Self, RigError> {
        let mut bytes = Vec::new();
        let file = File::open(path).map_err(|error| unusable(path, error))?;
        if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_MEBIBYTES << 20) {
            return Err(unusable(path, format!("it is past the limit of {MAX_MEBIBYTES} MiB")));
        }
        let read = file.take(MAX_MEBIBYTES << 20).read_to_end(&mut bytes);
        read.map_err(|error| unusable(path, error))?;
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let format = match extension.to_str() {
            _ if bytes.is_empty() => return Err(unusable(path, "it is empty")),
            _ if bytes.starts_with(&object::elf::ELFMAG) => Format::Elf,
            Some("bin") => Format::Bin,
            Some("hex" | "ihex") => {
                let text = modrig_yaml::decode_text(&bytes).unwrap_or_default();
                let records =
                    text.to_ascii_uppercase().split_whitespace().collect::<Vec<_>>().join("\n");
                if !records.ends_with(HEX_END) {
                    return Err(unusable(path, "it does not end as an Intel HEX file does"));
                }
                Format::Hex(records)
            }
            _ => return Err(unusable(path, "it is not an ELF file, nor named .hex or .bin")),
        };
        Ok(Self { path: path.into(), bytes, format })
    }

    pub fn facts(&self) -> [(String, String); 2] {
        let hash = Sha256::digest(&self.bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        [("image".into(), self.path.display().to_string()), ("image sha256".into(), hash)]
    }

    /// The inputs that the image declares; none unless it is an ELF with both symbols.
    pub fn inputs(&self, chip: &Target) -> Result<Inputs, RigError> {
        if !matches!(self.format, Format::Elf) {
            return Ok(Inputs::default());
        }
        let elf = object::File::parse(&*self.bytes)
            .map_err(|error| unusable(&self.path, format!("the ELF file is damaged: {error}")))?;
        let symbols =
            (elf.symbol_by_name("MODRIG_INPUTS"), elf.symbol_by_name("MODRIG_INPUT_NAMES"));
        let (Some(block), Some(names)) = symbols else {
            return Ok(Inputs::default());
        };
        let text = names.section_index().and_then(|index| {
            let section = elf.section_by_index(index).ok()?;
            let offset = usize::try_from(names.address().checked_sub(section.address())?).ok()?;
            std::ffi::CStr::from_bytes_until_nul(section.data().ok()?.get(offset..)?)
                .ok()?
                .to_str()
                .ok()
        });
        let text =
            text.ok_or_else(|| unusable(&self.path, "MODRIG_INPUT_NAMES is not a string"))?;
        let inputs = Inputs::new(block.address(), text.split_whitespace());
        // A symbol from a linker script has no size.
        if (1..inputs.size()).contains(&block.size()) {
            return Err(unusable(&self.path, "MODRIG_INPUTS is too small for MODRIG_INPUT_NAMES"));
        }
        if !covers(chip, MemoryRegion::is_ram, block.address()..block.address() + inputs.size()) {
            return Err(self.misplaced(chip, "MODRIG_INPUTS is not in RAM"));
        }
        Ok(inputs)
    }

    /// Writes and verifies the image, which starts at `address` or else at the start of flash.
    pub fn flash(&self, session: &mut Session, address: Option<u64>) -> Result<(), RigError> {
        let chip = session.target().clone();
        let start = address.or(boot_flash(&chip).map(|flash| flash.start)).ok_or_else(|| {
            unusable(&self.path, format!("probe-rs knows of no flash in {}", chip.name))
        })?;
        let (mut loader, file) = (chip.flash_loader(), &mut Cursor::new(&self.bytes));
        let loaded = match &self.format {
            Format::Elf => loader.load_image(session, file, ElfLoader(Default::default()), None),
            Format::Hex(text) => {
                loader.load_image(session, &mut Cursor::new(text), HexLoader, None)
            }
            Format::Bin => {
                let options = BinOptions { base_address: Some(start), skip: 0 };
                loader.load_image(session, file, BinLoader(options), None)
            }
        };
        loaded.map_err(|error| match error {
            FileDownloadError::Flash(FlashError::NoSuitableNvm { range, .. }) => {
                self.misplaced(&chip, &format!("it has data at {}", show(&range)))
            }
            other => unusable(&self.path, explain(&other)),
        })?;
        check_layout(&loader, &chip, start).map_err(|why| self.misplaced(&chip, &why))?;

        let mut options = DownloadOptions::new();
        options.verify = true;
        loader.commit(session, options).map_err(|error| {
            failure(&format!("flashing {} failed", self.path.display()), &error)
                .advise("check the supply and the chip's write protection, or lower `speed`")
        })
    }

    fn misplaced(&self, chip: &Target, why: &str) -> RigError {
        let flash = boot_flash(chip).map_or("unknown".into(), |flash| show(&flash));
        let name = &chip.name;
        unusable(&self.path, format!("it is built for other memory than that of {name}: {why}"))
            .advise(format!(
                "link it for the flash at {flash}; behind a bootloader, give `address`"
            ))
    }
}

fn show(range: &Range<u64>) -> String {
    format!("{:#010X}..{:#010X}", range.start, range.end)
}

fn boot_flash(chip: &Target) -> Option<Range<u64>> {
    let regions = || chip.memory_map.iter().filter_map(MemoryRegion::as_nvm_region);
    let flash = regions().find(|region| region.is_boot_memory() && !region.is_alias);
    flash.or(regions().next()).map(|region| region.range.clone())
}

/// Whether regions of one `kind` hold all of `range`.
fn covers(chip: &Target, kind: fn(&MemoryRegion) -> bool, mut range: Range<u64>) -> bool {
    while !range.is_empty() {
        match chip.memory_map.iter().find(|region| kind(region) && region.contains(range.start)) {
            Some(region) => range.start = region.address_range().end,
            None => return false,
        }
    }
    true
}

/// Refuses an image that would flash well and not be the one that runs, or not run at all.
fn check_layout(loader: &FlashLoader, chip: &Target, start: u64) -> Result<(), String> {
    for (address, data) in loader.data() {
        let range = address..address + data.len() as u64;
        if !covers(chip, MemoryRegion::is_nvm, range.clone()) {
            return Err(format!("it has data at {}, which is not flash", show(&range)));
        }
    }
    let first = loader.data().find_map(|(address, data)| {
        data.get(usize::try_from(start.checked_sub(address)?).ok()?..).filter(|d| !d.is_empty())
    });
    let first =
        first.ok_or(format!("it has nothing at {start:#010X}, so the old image would run"))?;
    // Other chips may start with a boot block in place of the vector table.
    if let (true, [stack, entry, ..]) = (chip.name.starts_with("STM32"), first.as_chunks().0) {
        let [stack, entry] = [stack, entry].map(|word| u64::from(u32::from_le_bytes(*word)));
        if stack == 0 || !covers(chip, MemoryRegion::is_ram, stack - 1..stack) {
            return Err(format!("its stack starts at {stack:#010X}, which is not in RAM"));
        }
        if !covers(chip, MemoryRegion::is_nvm, entry..entry + 1) {
            return Err(format!("its code starts at {entry:#010X}, which is not in flash"));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use probe_rs::config::Registry;

    #[test]
    fn an_image_must_be_in_flash_and_start_there_with_vectors_that_fit_the_chip() {
        let chip = Registry::from_builtin_families().get_target_by_name("STM32G071RB").unwrap();
        let check = |address: u64, stack: u32, entry: u32| {
            let mut loader = chip.flash_loader();
            loader.add_data(address, [stack, entry].map(u32::to_le_bytes).as_flattened()).unwrap();
            check_layout(&loader, &chip, boot_flash(&chip).unwrap().start).err().unwrap_or_default()
        };
        assert_eq!(check(0x0800_0000, 0x2000_9000, 0x0800_00C1), "");
        assert!(check(0x2000_0000, 0x2000_9000, 0x2000_00C1).contains("not flash"));
        assert!(check(0x0801_0000, 0x2000_9000, 0x0801_00C1).contains("old image"));
        assert!(check(0x0800_0000, 0x2002_0000, 0x0800_00C1).contains("stack"));
        assert!(check(0x0800_0000, 0x2000_9000, 0x1000_00C1).contains("code"));
    }
}
