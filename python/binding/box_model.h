// Samples and the model of the box, for python/sextant/_explore.py.
#pragma once

#include <pybind11/pybind11.h>

namespace sextant::python {

void bind_box_model(pybind11::module_& module);

}  // namespace sextant::python
