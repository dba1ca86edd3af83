//! Why a case could not stay in the warm JVM, in words for staff and students.
//!
//! A JVM for each case is about a hundred times slower, so whoever waits for it should know what to change.

use crate::base::locale::{Text, both};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fallback {
    /// It used this part of the JDK, which could leave something behind for the next case.
    Uses(String),
    /// It listed the fields of this class of the JDK.
    ReflectsOn(String),
    /// This class could not be read, rewritten or started.
    UnusualClass(String),
    /// It printed a stack trace or a message that named the harness's own Java code.
    ShowsTheDriver,
    ExhaustsMemory,
    NearALimit,
    ChangesItsFolders,
    UnusualJarName,
    ReadsStandardInput,
    JvmEnded,
}

impl Fallback {
    pub fn remark(&self) -> Text {
        let Text { es, en } = self.reason();
        both!(
            "algunos casos necesitaron su propia JVM, lo que es más lento pero no cambia la nota: {es}",
            "some cases needed a JVM of their own, which is slower but changes no mark: {en}"
        )
    }

    fn reason(&self) -> Text {
        match self {
            Self::Uses(feature) => both!("usa {feature}", "it uses {feature}"),
            Self::ReflectsOn(class) => both!("usa reflexión sobre {class}", "it uses reflection on {class}"),
            Self::UnusualClass(class) => {
                both!(
                    "la clase {class} no se puede preparar de antemano",
                    "class {class} cannot be prepared in advance"
                )
            }
            Self::ShowsTheDriver => both!(
                "imprime una traza de pila de cuando se carga o inicializa una clase",
                "it prints a stack trace from the loading or initialising of a class"
            ),
            Self::ExhaustsMemory => both!("agota la pila o la memoria", "it runs out of stack or memory"),
            Self::NearALimit => {
                both!(
                    "se acerca a un límite de tiempo, disco o procesos",
                    "it nears a limit of time, disk or processes"
                )
            }
            Self::ChangesItsFolders => both!(
                "modifica sus propios ficheros o escribe en subcarpetas",
                "it changes its own files or writes in subfolders"
            ),
            Self::UnusualJarName => {
                both!("el nombre de un jar tiene caracteres de control", "a jar's name has control characters")
            }
            Self::ReadsStandardInput => {
                both!("esos casos le dan entrada estándar", "those cases give it standard input")
            }
            Self::JvmEnded => both!("la JVM terminó en mitad de un caso", "the JVM ended in the middle of a case"),
        }
    }
}
