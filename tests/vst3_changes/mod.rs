//! A buffer's parameter changes, as a VST3 host gives them.

#![allow(non_snake_case)]

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{kResultOk, tresult};
use vst3::{Class, ComWrapper};

struct Queue {
    id: u32,
    points: Vec<(i32, f64)>,
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> u32 {
        self.id
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.points.len() as i32
    }

    unsafe fn getPoint(&self, index: i32, frame: *mut i32, value: *mut f64) -> tresult {
        // SAFETY: the plugin gives two places for the answer.
        unsafe { (*frame, *value) = self.points[index as usize] };
        kResultOk
    }

    unsafe fn addPoint(&self, _: i32, _: f64, _: *mut i32) -> tresult {
        unreachable!("this is an input")
    }
}

pub struct Changes(Vec<ComWrapper<Queue>>);

impl Changes {
    /// From each point's parameter id, frame and value.
    pub fn new(points: impl IntoIterator<Item = (u32, i32, f64)>) -> Self {
        let mut queues = Vec::<Queue>::new();
        for (id, frame, value) in points {
            match queues.iter_mut().find(|queue| queue.id == id) {
                Some(queue) => queue.points.push((frame, value)),
                None => queues.push(Queue { id, points: vec![(frame, value)] }),
            }
        }
        Self(queues.into_iter().map(ComWrapper::new).collect())
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.0[index as usize].as_com_ref().unwrap().as_ptr()
    }

    unsafe fn addParameterData(&self, _: *const u32, _: *mut i32) -> *mut IParamValueQueue {
        unreachable!("this is an input")
    }
}
