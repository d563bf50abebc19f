#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self) -> anyhow::Result<super::Outcome> {
        anyhow::bail!("not supported yet")
    }
}
