//! Counts the graphs and edges in a file of any format: `cargo run --example read FILE`.

use signings::ReadOptions;

fn main() -> signings::Result<()> {
    let path = std::env::args_os().nth(1).unwrap_or_else(|| "-".into());
    let (mut graphs, mut edges) = (0, 0);
    for record in signings::open(path.as_ref(), &ReadOptions::default())? {
        let record = record?;
        for warning in &record.warnings {
            eprintln!("warning: {warning}");
        }
        graphs += 1;
        edges += record.matrix.size();
    }
    println!("graphs,edges\n{graphs},{edges}");
    Ok(())
}
