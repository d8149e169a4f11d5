#![allow(dead_code, missing_docs)]
mod charset; mod clock; mod cms; mod console; mod cp; mod disk; mod durable; mod era; mod limits; mod messages; mod name; mod net; mod proto; mod settings; mod spool; mod syntax; mod wait;
