#include "core/io/trees/tree_files.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/reader/files.hpp"
#include "core/io/trees/json_tree.hpp"
#include "core/io/trees/torch_file.hpp"
#include "core/io/trees/tree_records.hpp"

namespace joinscope {
namespace {

Value parse_pickle_stream(Reading& reading, Tree& tree) {
  const bool is_torch = looks_like_torch_stream(reading.in.peek(32));
  Slice rest = Slice::of_stream(reading.in, reading.path);
  tree.allow_for(rest.size());
  const PickleContext context{tree, reading.progress.part(0, 0.5)};
  if (is_torch) return parse_torch_stream(rest, context);
  std::vector<Value> values{parse_pickle(rest, context)};
  // A loop that dumps a row at a time leaves one pickle after another.
  while (rest.size() > 0 && looks_like_pickle(rest.part(0, std::min(rest.size(), 4UL)).text())) {
    values.push_back(parse_pickle(rest, {tree, reading.progress.silent()}));
  }
  return values.size() == 1 ? values.front() : tree.add_items(Kind::kList, std::move(values));
}

Contents read_parsed(Tree& tree, Value root, Reading& reading) {
  tree.finish();
  reading.progress = reading.progress.part(0.5, 1);
  if (auto store = read_pickled_index(tree, root, reading)) return std::move(*store);
  for (const auto& [name, part] : tree.left_out()) {
    reading.leave_out(name, part.reason, part.numbers);
    reading.facts.warnings.push_back(
        fmt::format("{} is left out, as {}", quoted_text(name), part.reason));
  }
  return {read_tree(tree, root, reading)};
}

Value parse_store_file(const std::filesystem::path& file, Tree& tree, const Reading& store,
                       Value (*parse)(Reading&, Tree&)) {
  return naming(file.filename().string(), [&] {
    ByteReader in = open_unpacked(file, store.progress);
    FileFacts own;
    Reading reading{in, own, {.encoding = store.options.encoding}, file, {}, store.progress};
    const Value root = parse(reading, tree);
    for (const std::string& warning : own.warnings) {
      store.facts.warnings.push_back(file.filename().string() + ": " + warning);
    }
    return root;
  });
}

}  // namespace

Contents read_json(Reading& reading) {
  Tree tree;
  reading.facts.stored_type = "text";
  const Value root = parse_json_tree(reading, tree);
  // Its bytes have been counted as progress.
  reading.progress = reading.progress.silent();
  return read_parsed(tree, root, reading);
}

Contents read_pickle(Reading& reading) {
  Tree tree;
  return read_parsed(tree, parse_pickle_stream(reading, tree), reading);
}

Contents read_torch(Reading& reading) {
  if (!reading.in.peek(4).starts_with(kZipMagic)) return read_pickle(reading);
  if (!reading.in.remaining())
    throw Error("a torch archive is not read from gzip or a pipe; unpack it first");
  Tree tree;
  tree.allow_for(*reading.in.remaining());
  ZipReader archive(reading.path, reading.progress.silent());
  return read_parsed(tree, parse_torch_archive(archive, {tree, reading.progress.part(0, 0.5)}),
                     reading);
}

Value parse_json_file(const std::filesystem::path& file, Tree& tree, const Reading& store) {
  return parse_store_file(file, tree, store, parse_json_tree);
}

Value parse_pickle_file(const std::filesystem::path& file, Tree& tree, const Reading& store) {
  return parse_store_file(file, tree, store, parse_pickle_stream);
}

}  // namespace joinscope
