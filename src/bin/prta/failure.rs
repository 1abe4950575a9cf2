//! Why a command has no result.

use std::fmt::Display;

use prta::{Limit, Status};
use serde_json::{Value, json};

/// An error of the library or of the command line, as text and as JSON of one shape.
pub struct Failure {
    pub status: Status,
    pub text: String,
    pub json: Box<Value>,
}

impl Failure {
    /// Bad input or usage.
    pub fn new(message: impl Display) -> Self {
        Self::placeless(Status::Error, format!("error: {message}"), &message.to_string(), None)
    }

    /// A complaint of the argument parser, whose first paragraph is the cause.
    pub fn usage(text: &str) -> Self {
        let cause = text.strip_prefix("error: ").and_then(|rest| rest.split("\n\n").next());
        Self::placeless(Status::Error, text.into(), cause.unwrap_or("a command is needed"), None)
    }

    pub fn out_of_time(timeout: std::time::Duration) -> Self {
        let message =
            format!("the time limit of {timeout:?} was reached; a higher --timeout may help");
        Self::placeless(Status::Unknown, format!("unknown: {message}"), &message, Some(Limit::Time))
    }

    fn placeless(status: Status, text: String, message: &str, limit: Option<Limit>) -> Self {
        let json = json!({
            "status": status, "message": message, "place": null, "help": null, "limit": limit
        });
        Self { status, text, json: json.into() }
    }

    /// The cause alone.
    pub fn message(&self) -> &str {
        self.json["message"].as_str().unwrap_or_default()
    }
}

impl From<prta::Error> for Failure {
    fn from(error: prta::Error) -> Self {
        Self { status: error.status(), text: error.to_string(), json: json!(error).into() }
    }
}
