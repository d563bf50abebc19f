use glyphwalk_files::escape_xml;

use super::Report;

impl Report {
    /// A JUnit XML document with a test case for each check.
    pub fn to_junit(&self, core: &str) -> String {
        let failures = self.checks.iter().filter(|check| check.failure.is_some()).count();
        let (core, counts) =
            (escape_xml(core), format!(r#"tests="{}" failures="{failures}""#, self.checks.len()));
        let mut xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  \
             <testsuite name=\"{core}\" {counts} errors=\"0\">\n"
        );
        for check in &self.checks {
            xml += &format!("    <testcase classname=\"{core}\" name=\"equals software {}\">\n", check.name);
            if let Some(failure) = &check.failure {
                let (summary, details) = (escape_xml(&failure.summary), escape_xml(&failure.details));
                xml += &format!("      <failure message=\"{summary}\">{details}</failure>\n");
            }
            xml += &format!(
                "      <system-out>{} glyphs, {} mismatches, {} cycles</system-out>\n    </testcase>\n",
                self.glyphs, check.mismatches, check.cycles
            );
        }
        xml + "  </testsuite>\n</testsuites>\n"
    }
}
