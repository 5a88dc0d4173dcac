package sparksvi.internal.store.format;

import java.util.List;

/** The content of {@link SavedFiles#COLUMNS}. */
public record SavedColumns(int size, List<String> names, int imageHeight, int imageWidth) {}
