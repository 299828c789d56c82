// What the notices of an opening are about.
#pragma once

#include "core/support/notice.hpp"

namespace joinscope {

/// Whether it holds only while the graph that came with the data is walked.
bool is_about_saved_graph(const Notice& notice);

}  // namespace joinscope
