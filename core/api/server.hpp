// Sets that were read from a PostgreSQL server.
#pragma once

#include <optional>

#include "core/api/document.hpp"
#include "core/api/indexes.hpp"

namespace joinscope {

/// Asks the server for its own recall at the spec's k, and at its ef or nprobe if it gives one. The
/// findings' changes are SQL. Nothing unless the data is a pgvector column, as it was read.
std::optional<Audit> audit_on_server(const Document& document, const JoinSpec& spec,
                                     const Progress& progress = {});

}  // namespace joinscope
