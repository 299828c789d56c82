// How a request's sides and settings become a spec.
#pragma once

#include "core/api/request.hpp"

namespace joinscope {

/// The inputs of the request, opened.
Document open_inputs(const Request& request, const Progress& progress);

/// The document's spec on these sides. Builds nothing.
JoinSpec spec_on(const SidesRequest& request, const Document& document);

/// Also builds the NN-Maps that `request` asks for, and then makes `nnmap` the method.
void apply_sides(const SidesRequest& request, Document& document, const Progress& progress);

/// Under k a saved index is searched as its library does, and a target recall sets the ef or
/// nprobe.
void apply_settings(const SettingsRequest& settings, Document& document, const Progress& progress);

/// `method` with these switches. Throws UsageError if they cannot work together.
Method with_switches(const Method& method, const OptionChanges& switches);

}  // namespace joinscope
