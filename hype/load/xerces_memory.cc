#include "hype/load/xerces_memory.h"

#include <new>
#include <xercesc/util/PlatformUtils.hpp>

namespace viewgate {

XercesMemory::~XercesMemory() {
  for (void* const block : blocks_) ::operator delete(block);
}

xercesc::MemoryManager* XercesMemory::getExceptionMemoryManager() {
  return xercesc::XMLPlatformUtils::fgMemoryManager;
}

void* XercesMemory::allocate(XMLSize_t size) { return *blocks_.insert(::operator new(size)).first; }

void XercesMemory::deallocate(void* block) {
  blocks_.erase(block);
  ::operator delete(block);
}

}  // namespace viewgate
