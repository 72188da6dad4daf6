//! What the names of imported code mean.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::datum::Datum;
use super::types::{Bounds, DataType};
use crate::source::Diagnostic;
use crate::syntax::ast::Name;
use crate::syntax::code::{Access, Function};

#[derive(Clone, Debug)]
pub enum Entity {
    Data(Datum, Access),
    Type(DataType),
    /// With the names that its body sees.
    Function(Arc<Function>, View),
    /// Only queries see these.
    Processes(Arc<Processes>),
}

/// One process, or one for each combination of arguments, the last of which changes fastest.
#[derive(Debug)]
pub struct Processes {
    pub parameters: Vec<Bounds>,
    pub frames: Vec<FrameId>,
}

#[derive(Clone, Copy, Debug)]
pub struct FrameId(usize);

/// The first names of a frame, and all that the frame itself sees.
#[derive(Clone, Copy, Debug)]
pub struct View {
    frame: FrameId,
    count: usize,
}

#[derive(Clone, Debug, Default)]
struct Frame {
    outer: Option<View>,
    entries: Vec<(Name, Entity)>,
    positions: FxHashMap<String, usize>,
}

#[derive(Clone, Debug)]
pub struct Names {
    frames: Vec<Frame>,
    /// Where names are looked up and declared.
    pub current: FrameId,
}

impl Default for Names {
    fn default() -> Names {
        Names { frames: vec![Frame::default()], current: FrameId(0) }
    }
}

impl Names {
    /// All that is visible now.
    pub fn view(&self) -> View {
        View { frame: self.current, count: self.frames[self.current.0].entries.len() }
    }

    /// Makes a new frame the current one, and gives the one that was.
    pub fn enter(&mut self, outer: View) -> FrameId {
        self.frames.push(Frame { outer: Some(outer), ..Frame::default() });
        std::mem::replace(&mut self.current, FrameId(self.frames.len() - 1))
    }

    /// Forgets the current frame, which is the newest.
    pub fn leave(&mut self, back: FrameId) {
        self.frames.truncate(self.current.0);
        self.current = back;
    }

    pub fn declare(&mut self, name: &Name, entity: Entity) -> Result<(), Diagnostic> {
        let frame = &mut self.frames[self.current.0];
        if let Some(earlier) = frame.positions.insert(name.text.clone(), frame.entries.len()) {
            let error = Diagnostic::error(format!("`{}` is declared twice", name.text)).label(name.span, "again here");
            return Err(error.label(frame.entries[earlier].0.span, "first here"));
        }
        frame.entries.push((name.clone(), entity));
        Ok(())
    }

    fn views(&self) -> impl Iterator<Item = View> {
        std::iter::successors(Some(self.view()), |view| self.frames[view.frame.0].outer)
    }

    pub fn get(&self, name: &str) -> Option<&Entity> {
        self.views().find_map(|View { frame, count }| {
            let frame = &self.frames[frame.0];
            frame.positions.get(name).filter(|position| **position < count).map(|position| &frame.entries[*position].1)
        })
    }

    pub fn visible(&self) -> impl Iterator<Item = &str> {
        self.views().flat_map(|view| self.own(view.frame).take(view.count))
    }

    pub fn member(&self, frame: FrameId, name: &str) -> Option<&Entity> {
        let frame = &self.frames[frame.0];
        frame.positions.get(name).map(|position| &frame.entries[*position].1)
    }

    pub fn own(&self, frame: FrameId) -> impl Iterator<Item = &str> {
        self.frames[frame.0].entries.iter().map(|(name, _)| name.text.as_str())
    }
}
