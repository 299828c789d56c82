#include "core/io/trees/torch_file.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "core/io/tables/headings.hpp"
#include "core/io/trees/python_objects.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

std::optional<Scalar> storage_scalar(Value storage_class) {
  // In the order of Scalar. torch has no storages of the wider unsigned types.
  constexpr std::array<std::string_view, 12> kClasses{"ByteStorage",
                                                      "CharStorage",
                                                      "-",
                                                      "ShortStorage",
                                                      "-",
                                                      "IntStorage",
                                                      "-",
                                                      "LongStorage",
                                                      "HalfStorage",
                                                      "BFloat16Storage",
                                                      "FloatStorage",
                                                      "DoubleStorage"};
  const std::string_view name = last_part(storage_class.view());
  if (name == "BoolStorage") return Scalar::kUint8;
  const auto* found = std::ranges::find(kClasses, name);
  return found == kClasses.end() ? std::nullopt
                                 : std::optional(static_cast<Scalar>(found - kClasses.begin()));
}

/// A storage in a stream, whose bytes follow the pickle that names it.
class LaterBytes : public RandomBytes {
 public:
  std::uint64_t size = 0;
  Slice bytes;

 private:
  void fetch(std::uint64_t offset, std::span<char> out) override {
    const std::size_t count = std::min<std::uint64_t>(out.size(), size - offset);
    bytes.read(offset, out.first(count));
    std::ranges::fill(out.subspan(count), '\0');
  }
};

/// A persistent id is ("storage", class, key, device, count). A storage is kept as its class and
/// its bytes.
template <class BytesOf>
std::function<Value(Value)> storage_finder(Tree& tree, BytesOf bytes_of) {
  return [&tree, bytes_of, known = std::map<std::string, Value>()](Value id) mutable {
    const Value storage_class = tree.at(id, 1);
    const auto scalar = storage_scalar(storage_class);
    if (tree.at(id, 0).view() != "storage") return Value();
    const auto [place, is_new] = known.try_emplace(tree.text(tree.at(id, 2)));
    if (is_new) {
      const Value count = tree.at(id, 4);
      const std::uint64_t entries = count.is(Kind::kInteger) ? count.number : 0;
      const Value bytes = tree.add_bytes(
          bytes_of(place->first, entries * size_of(scalar.value_or(Scalar::kUint8))));
      place->second = tree.add_items(Kind::kObject, {storage_class, bytes, {}});
    }
    return place->second;
  };
}

Value rebuilt_tensor(Value arguments, Tree& tree) {
  const Value storage = tree.at(arguments, 0);
  const Value offset = tree.at(arguments, 1);
  const auto scalar =
      storage.is(Kind::kObject) ? storage_scalar(tree.items(storage)[0]) : std::nullopt;
  if (!scalar || !offset.is(Kind::kInteger) || !arguments_of(storage, tree).is(Kind::kBytes))
    return {};
  const Slice bytes = tree.bytes(arguments_of(storage, tree));
  return tree.add_array(bytes.from(offset.number * size_of(*scalar)),
                        {.type = {*scalar},
                         .axes = sizes_in(tree.at(arguments, 2), tree),
                         .strides = sizes_in(tree.at(arguments, 3), tree)});
}

}  // namespace

std::string torch_pickle_in(std::span<const std::string> members) {
  const auto found = std::ranges::find_if(members, [](const std::string& name) {
    return name.ends_with("/data.pkl") && std::ranges::count(name, '/') == 1;
  });
  return found == members.end() ? "" : *found;
}

Value parse_torch_archive(ZipReader& archive, PickleContext context) {
  const std::string pickle = torch_pickle_in(archive.names());
  if (pickle.empty()) throw Error("it is a zip archive, and not one that torch.save wrote");
  const std::string folder = pickle.substr(0, pickle.find('/') + 1);
  if (archive.contains(folder + "byteorder") &&
      archive.open(folder + "byteorder").peek(3) == "big") {
    throw Error("it was saved on a big-endian machine, and such tensors are not read");
  }
  context.persistent =
      storage_finder(context.tree, [&](const std::string& key, std::uint64_t /*size*/) {
        return archive.slice(folder + "data/" + key);
      });
  Slice rest = archive.slice(pickle);
  return parse_pickle(rest, context);
}

bool looks_like_torch_stream(std::string_view head) {
  return head.starts_with('\x80') &&
         head.substr(0, 24).find("\x8a\x0a\x6c\xfc\x9c\x46") != head.npos;
}

Value parse_torch_stream(Slice rest, PickleContext context) {
  Tree& tree = context.tree;
  context.progress = context.progress.silent();
  // A mark, a version and the sizes of the machine's types come first.
  for (int part = 0; part < 3; ++part) parse_pickle(rest, context);
  std::map<std::string, std::shared_ptr<LaterBytes>> storages;
  context.persistent = storage_finder(tree, [&](const std::string& key, std::uint64_t size) {
    const auto storage = storages[key] = std::make_shared<LaterBytes>();
    storage->size = size;
    return Slice(storage, 0, size);
  });
  const Value root = parse_pickle(rest, context);
  const Value keys = parse_pickle(rest, context);
  for (std::size_t i = 0; i < tree.size(keys); ++i) {
    const auto storage = storages.find(tree.text(tree.at(keys, i)));
    if (storage == storages.end())
      throw Error("it is damaged: it lists a storage that no tensor has");
    storage->second->bytes = rest.part(8, storage->second->size);
    rest = rest.from(8 + storage->second->size);
  }
  return root;
}

std::optional<Value> torch_call(std::string_view name, Value arguments,
                                const PickleContext& context) {
  Tree& tree = context.tree;
  if (name == "_rebuild_tensor" || name == "_rebuild_tensor_v2")
    return rebuilt_tensor(arguments, tree);
  if (name.starts_with("_rebuild_parameter")) return tree.at(arguments, 0);
  if (name.starts_with("_rebuild_from_type")) return rebuilt_tensor(tree.at(arguments, 2), tree);
  if (name != "_load_from_bytes" || context.nested) return std::nullopt;
  const Slice stream = tree.bytes(tree.at(arguments, 0));
  // The same bytes may be named again and again.
  tree.spend(64 * stream.size());
  return parse_torch_stream(stream, {tree, context.progress, {}, true});
}

}  // namespace joinscope
