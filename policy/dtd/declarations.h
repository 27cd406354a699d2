#pragma once

// Copies declarations out of Xerces's structures.

#include <string>
#include <xercesc/validators/DTD/DTDAttDef.hpp>
#include <xercesc/validators/DTD/DTDElementDecl.hpp>

#include "policy/dtd/dtd.h"

namespace viewgate {

// Sets the content, model and children of `element`. Throws InputError if groups nest too deeply.
void CopyContent(const xercesc::DTDElementDecl& declaration, DtdElement& element);

std::string AttributeType(const xercesc::DTDAttDef& attribute);

}  // namespace viewgate
