//! The encoding in which a connection keeps TEXT. The C interface only tells that from SQLite 3.40 on, so a query does.

use super::failure::Failure;
use super::host::Host;
use super::statement::Connection;

impl Host<'_> {
    /// Whether TEXT is converted to UTF-16, which only valid UTF-8 survives.
    pub fn is_utf16(self) -> Result<bool, Failure> {
        // The statement is dropped before this returns, and so while the connection is still ours to use.
        let mut statement = Connection { api: self.api, db: self.db }.prepare("SELECT CAST('a' AS BLOB) != x'61'")?;
        Ok(statement.step()? && statement.integer(0) != 0)
    }
}
