// What the tasks that change a project share.
#pragma once

#include "core/run/runner.hpp"

namespace joinscope {

/// `save`, or else the project that is read; empty if there is neither.
const std::string& project_to_write(const Runner& runner, const std::string& save);

/// Announces that project, and opens the inputs. Throws UsageError if there is none to write.
Document& open_for_editing(Runner& runner, const std::string& save);

/// Makes the edit, and writes that project.
EditReport edit_and_save(Runner& runner, const std::string& save, const Edit& edit);

Report map_as_json(const Catalog& catalog, SetPair pair, const StoredNnMap& map);

}  // namespace joinscope
