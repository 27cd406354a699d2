#pragma once

#include <absl/container/flat_hash_set.h>

#include <xercesc/framework/MemoryManager.hpp>

namespace viewgate {

// The memory of one scan. What is left of it is freed with this object: Xerces loses a few blocks
// for each external DTD, and more when an exception passes through it. For one thread.
class XercesMemory final : public xercesc::MemoryManager {
 public:
  ~XercesMemory() override;

  MemoryManager* getExceptionMemoryManager() override;
  void* allocate(XMLSize_t size) override;
  void deallocate(void* block) override;

 private:
  absl::flat_hash_set<void*> blocks_;
};

}  // namespace viewgate
