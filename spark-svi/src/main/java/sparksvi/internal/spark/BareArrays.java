package sparksvi.internal.spark;

import java.util.List;
import sparksvi.internal.model.Payload;

/** Arrays as they come off the wire, before their pass gives them back their names. */
record BareArrays(List<float[]> arrays) implements Payload {}
