package sparksvi.internal.store.format;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The content of {@link SavedFiles#COLUMNS}.
 *
 * @param tokens with {@code language}, how text was split. Both are absent from format 1.
 */
public record SavedColumns(
    int size,
    List<String> names,
    int imageHeight,
    int imageWidth,
    @Nullable String tokens,
    @Nullable String language) {}
