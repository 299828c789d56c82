#pragma once

#include <pybind11/pybind11.h>

#include "core/api/request.hpp"

namespace joinscope::python {

/// The arguments of a call, in terms that need no GIL. A side is a path as bytes, or a tuple of an
/// array and its names; `queries` may be None. The keywords are the request's options, with
/// underscores. The result must be destroyed with the GIL, after all that was opened from it.
Request request_of_call(const pybind11::object& data, const pybind11::object& queries,
                        const pybind11::dict& keywords);

/// With `code`, `text`, whether it is a `warning`, and its `remedy` as keywords.
pybind11::dict describe_notice(const Notice& notice);

}  // namespace joinscope::python
