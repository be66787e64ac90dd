use super::*;
use std::ops::Range;

const FORMAT: Format = Format { name: "test", version: 7 };

/// What an interrupted operation leaves behind.
#[derive(Clone, Copy, Debug)]
enum Tear {
    Untouched,
    Half,
    Noise,
    Unreadable,
    Finished,
}

#[derive(Clone)]
struct Chip {
    bytes: Vec<u8>,
    unreadable: Vec<Range<usize>>,
    worn_pages: Range<usize>,
    erases: [u32; PAGES],
    operations: usize,
    cut: Option<(usize, Tear)>,
}

impl Chip {
    fn new() -> Self {
        Self {
            bytes: vec![0xFF; PAGES * PAGE_SIZE],
            unreadable: Vec::new(),
            worn_pages: 0..0,
            erases: [0; PAGES],
            operations: 0,
            cut: None,
        }
    }

    fn change(&mut self, offset: usize, to: &[u8]) -> Result<(), FlashError> {
        let span = offset..offset + to.len();
        let operation = self.operations;
        self.operations += 1;
        let (tear, result) = match self.cut {
            _ if self.worn_pages.contains(&(offset / PAGE_SIZE)) => (Tear::Half, Ok(())),
            Some((at, tear)) if operation == at => (tear, Err(FlashError)),
            Some((at, _)) if operation > at => return Err(FlashError),
            _ => (Tear::Finished, Ok(())),
        };
        let bytes = &mut self.bytes[span.clone()];
        match tear {
            Tear::Untouched => {}
            Tear::Half => bytes[to.len() / 2..].copy_from_slice(&to[to.len() / 2..]),
            Tear::Noise => bytes.iter_mut().zip(to).for_each(|(byte, to)| *byte = to ^ 0x10),
            Tear::Unreadable => self.unreadable.push(span),
            Tear::Finished => {
                bytes.copy_from_slice(to);
                self.unreadable.retain(|bad| !span.contains(&bad.start));
            }
        }
        result
    }

    fn boot(&mut self, length: usize) -> (Store, Option<Vec<u16>>) {
        self.cut = None;
        let (mut store, mut words) = (Store::new(FORMAT), vec![0xAAAA; length]);
        let found = store.load(self, &mut words);
        assert!(found || words.iter().all(|&word| word == 0));
        (store, found.then_some(words))
    }

    fn boot_and_save(&mut self, words: &[u16]) -> Result<(), FlashError> {
        self.boot(words.len()).0.save(self, words)
    }
}

impl Flash for Chip {
    fn read(&mut self, offset: usize, into: &mut [u8]) -> Result<(), FlashError> {
        into.copy_from_slice(&self.bytes[offset..offset + into.len()]);
        if self.unreadable.iter().any(|bad| bad.contains(&offset)) {
            Err(FlashError)
        } else {
            Ok(())
        }
    }

    fn erase(&mut self, page: usize) -> Result<(), FlashError> {
        self.erases[page] += 1;
        self.change(page * PAGE_SIZE, &[0xFF; PAGE_SIZE])
    }

    fn program(&mut self, offset: usize, word: Cell) -> Result<(), FlashError> {
        if read_cell(self, offset)? == ERASED {
            self.change(offset, &word)
        } else {
            Err(FlashError)
        }
    }
}

fn settings(length: usize, edition: u16) -> Vec<u16> {
    (1..=length as u16).map(|index| index.wrapping_mul(31).wrapping_add(edition)).collect()
}

/// Cuts the power at every operation of the save that follows `earlier` whole ones.
fn cut_everywhere(length: usize, earlier: u16) {
    let mut before = Chip::new();
    (0..earlier).for_each(|edition| before.boot_and_save(&settings(length, edition)).unwrap());
    let old = earlier.checked_sub(1).map(|edition| settings(length, edition));
    let (new, later) = (settings(length, 5000), settings(length, 6000));
    let mut whole = before.clone();
    whole.boot_and_save(&new).unwrap();

    for at in before.operations..whole.operations {
        for tear in [Tear::Untouched, Tear::Half, Tear::Noise, Tear::Unreadable, Tear::Finished] {
            let mut chip = before.clone();
            let (mut store, _) = chip.boot(length);
            chip.cut = Some((at, tear));
            assert_eq!(store.save(&mut chip, &new), Err(FlashError));

            let complete = at + 1 == whole.operations && matches!(tear, Tear::Finished);
            let (mut store, found) = chip.boot(length);
            assert_eq!(found.as_ref(), if complete { Some(&new) } else { old.as_ref() });
            store.save(&mut chip, &later).unwrap();
            assert_eq!(chip.boot(length).1.as_ref(), Some(&later), "{tear:?} at {at}");
        }
    }
}

#[test]
fn a_cut_leaves_small_settings_old_or_new() {
    // 85 records fill a page and 680 the flash.
    [0, 1, 84, 85, 679, 680].into_iter().for_each(|earlier| cut_everywhere(3, earlier));
}

#[test]
fn a_cut_leaves_settings_of_several_pages_old_or_new() {
    cut_everywhere(1030, 0);
    cut_everywhere(2600, 2);
}

#[test]
fn layout_1_stays_as_it_is() {
    let golden = [
        [0x01, 0x07, 0x05, 0x00, 0x01, 0x00, 0x00, 0x00],
        [0xCB, 0xED, 0xFF, 0xFF, 0x00, 0x00, 0xFE, 0xFF],
        [0x32, 0x54, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF],
        [0xCD, 0x25, 0x44, 0xC8, 0x00, 0x00, 0x00, 0x00],
    ];
    let words = [0x1234, 0, 0xFFFF, 1, 0xABCD];
    let mut written = Chip::new();
    written.boot_and_save(&[0; 5]).unwrap();
    written.boot_and_save(&words).unwrap();
    assert_eq!(written.bytes[32..64], *golden.as_flattened());

    let mut given = Chip::new();
    given.bytes[32..64].copy_from_slice(golden.as_flattened());
    assert_eq!(given.boot(5).1.unwrap(), words);
}

#[test]
fn settings_of_another_device_version_or_length_are_not_loaded() {
    let mut chip = Chip::new();
    chip.boot_and_save(&[1, 2, 3]).unwrap();
    for other in [Format { name: "other", ..FORMAT }, Format { version: 8, ..FORMAT }] {
        assert!(!Store::new(other).load(&mut chip, &mut [0; 3]));
    }
    assert_eq!(chip.boot(2).1, None);
}

#[test]
fn small_saves_share_erases_and_wear_all_pages_alike() {
    let (mut chip, mut store) = (Chip::new(), Store::new(FORMAT));
    (0..2 * 680).for_each(|edition| store.save(&mut chip, &[edition]).unwrap());
    assert_eq!(chip.erases, [2; PAGES]);
}

#[test]
fn zeros_and_unchanged_settings_cost_no_programming() {
    let mut chip = Chip::new();
    chip.boot_and_save(&[0; 2600]).unwrap();
    chip.boot_and_save(&[0; 2600]).unwrap();
    assert_eq!(chip.operations, 3 + 2, "three erases, the header and the trailer");
}

#[test]
fn a_worn_page_is_passed_over_but_never_at_the_cost_of_the_newest_record() {
    let mut chip = Chip { worn_pages: 0..PAGES - 1, ..Chip::new() };
    chip.boot_and_save(&settings(1000, 1)).unwrap();
    assert_eq!(chip.boot_and_save(&settings(1000, 2)), Err(FlashError));
    assert_eq!(chip.boot(1000).1, Some(settings(1000, 1)));
}

#[test]
fn a_record_that_was_unreadable_for_one_boot_does_not_outrank_a_later_save() {
    let mut chip = Chip::new();
    chip.boot_and_save(&[1]).unwrap();
    chip.boot_and_save(&[2]).unwrap();
    chip.unreadable.push(40..48);
    chip.boot_and_save(&[3]).unwrap();
    chip.unreadable.clear();
    assert_eq!(chip.boot(1).1, Some(vec![3]));
}

#[test]
fn the_largest_settings_fit_and_larger_ones_are_refused() {
    let mut chip = Chip::new();
    (0..3).for_each(|edition| chip.boot_and_save(&settings(MAX_WORDS, edition)).unwrap());
    assert_eq!(chip.boot_and_save(&settings(MAX_WORDS + 1, 0)), Err(FlashError));
    assert_eq!(chip.boot(MAX_WORDS).1, Some(settings(MAX_WORDS, 2)));
}
