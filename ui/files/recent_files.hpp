#pragma once

#include <QString>
#include <vector>

#include "core/api/document.hpp"
#include "core/api/project.hpp"

/// What was opened or saved last, with its corrections. It is kept in the user's settings.
namespace joinscope {

/// The latest first. All else in them comes from `blank`.
std::vector<OpenRequest> recent_files(const OpenRequest& blank);
/// Does nothing for a sample.
void remember_recent(const OpenRequest& request);
void forget_recent_files();

/// The names of its files: "captions.npy against images.npy".
QString title_of(const OpenRequest& request);

}  // namespace joinscope
