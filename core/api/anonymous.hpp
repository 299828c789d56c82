// A document that can be shown to strangers.
#pragma once

#include "core/api/document.hpp"

namespace joinscope {

/// The same vectors, graphs, map and question, without any column, picture, title or name of a set
/// or file. Rows keep their numbers and ids, so every search runs as it did.
Document without_texts(const Document& document);

}  // namespace joinscope
