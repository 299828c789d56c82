#pragma once

#include <pybind11/pybind11.h>

#include <string>

#include "core/api/request.hpp"

namespace joinscope::python {

/// The keywords are the request's options, with underscores.
Request request_of_keywords(const pybind11::dict& keywords, Request request = {});

/// The arguments of a call, in terms that need no GIL. A side is a path as bytes, a Held, a tuple
/// of an array and its names, or None. The keywords are those of the verb's task and of the
/// request. The verb "command" takes its task from `words`, which are those of a command line. The
/// result must be destroyed with the GIL, after all that was opened from it.
Request request_of_call(const std::string& verb, const pybind11::object& data,
                        const pybind11::object& queries, const pybind11::dict& keywords);

/// For each keyword: its `kind` ("input", "correction" or "question"), an `example` of its type,
/// and its `choices`.
pybind11::dict describe_keywords();

/// With `code`, `text`, whether it is a `warning`, and its `remedy` as keywords.
pybind11::dict describe_notice(const Notice& notice);

}  // namespace joinscope::python
