#pragma once

#include <string>

#include "ui/audit/audit_words.hpp"

namespace joinscope {

/// All of it as one web page, which needs no other file and runs no script. It draws charts, so
/// only the GUI thread may call it.
std::string audit_html(const AuditReport& report);

}  // namespace joinscope
