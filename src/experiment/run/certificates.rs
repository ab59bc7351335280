//! Writes the certificates that a config asks for. Searches are seeded, so each is simply made
//! again, and neither journals nor shards need to hold a tree.

use crate::error::Result;
use crate::experiment::plan::source::{Experiment, Item};
use crate::experiment::store::folder::Folder;
use crate::request::parallel::Meter;
use crate::request::{CertificateFile, Labelled};

pub fn write(experiment: &Experiment, folder: &Folder) -> Result<()> {
    let (blocks, meter) = (&experiment.config.blocks, &Meter::default());
    let name = |block: usize| blocks[block].certified.as_ref()?.certificate.as_deref();
    let is_first = |&block: &usize| (0..block).all(|other| name(other) != name(block));
    for own in (0..blocks.len()).filter(is_first).filter_map(name) {
        let mut file = CertificateFile::new(&folder.path().join(own));
        let certify = |item: Item| {
            let request = blocks[item.block]
                .certified
                .as_ref()
                .expect("it names a file");
            let (input, mut replies) = (item.content.load()?, Vec::new());
            request.answer(&input.matrix, meter, &mut replies)?;
            Ok(Labelled::take(Some(&input), &mut replies))
        };
        let items = experiment
            .items()
            .filter(|item| !matches!(item, Ok(item) if name(item.block) != Some(own)));
        meter.map_in_order(items, certify, |all| file.add(all))?;
        file.finish()?.inspect(|warning| folder.warn(warning));
    }
    Ok(())
}
