// Sets that have texts and no vectors, which the built-in encoder embeds when they are opened.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// A set of these columns, whose texts are still to be embedded. `choice` is as typed after
/// --text-columns, and where it is empty they are all texts but ids and labels. Throws Error for a
/// column that is not there, and if there is no text.
VectorSet as_texts(Columns columns, std::string_view choice = {});

/// Those that as_texts() takes by itself; with `all`, numbers and labels too.
std::vector<std::string> usual_text_columns(const Columns& columns, bool all = false);

/// One row for a typed text, by the encoder of `host`. Throws Error if that has none.
VectorSet embed_query(const VectorSet& host, std::string_view text);

/// Whether it says something about a row's content, unlike an id or the path of a picture.
bool describes_content(const Columns& columns, std::size_t place);

/// The column of this name, in any case. Throws Error, with the names there are.
const SideColumn& column_named(const VectorSet& set, std::string_view name);
/// Null where that would throw.
const SideColumn* find_column(const Columns& columns, std::string_view name);

/// The parts between commas, trimmed.
std::vector<std::string> listed_names(std::string_view list);

}  // namespace joinscope
