// The part of sextant._core that has the laws and the figures of scatter.
#pragma once

#include <pybind11/pybind11.h>

namespace sextant::python {

void bind_scatter(pybind11::module_& module);

}  // namespace sextant::python
