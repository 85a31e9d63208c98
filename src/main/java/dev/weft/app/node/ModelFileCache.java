package dev.weft.app.node;

import dev.weft.model.Model;
import dev.weft.model.io.ModelFile;
import dev.weft.stream.control.ModelAnnouncement;
import dev.weft.stream.control.ModelTransfer;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This node's copies of the models. They are a cache: a file that is damaged or cannot be written stops nothing. */
final class ModelFileCache {
    private static final Logger LOG = LoggerFactory.getLogger(ModelFileCache.class);
    private static final String PREFIX = "model-";

    private final Path folder;
    private final ModelTransfer courier;
    private final Set<String> damaged = ConcurrentHashMap.newKeySet();
    private volatile @Nullable String problem;

    ModelFileCache(Path folder, ModelTransfer courier) {
        this.folder = folder;
        this.courier = courier;
    }

    static String newFileName(long version) {
        return PREFIX + version + "-" + UUID.randomUUID().toString().substring(0, 8) + ".weft";
    }

    /** Why the last model could not be saved, or null if it was. */
    @Nullable
    String problem() {
        return problem;
    }

    void save(ModelAnnouncement release, Model model) {
        try {
            ModelFile.write(model, Files.createDirectories(folder).resolve(release.file()));
            damaged.remove(release.file());
            problem = null;
        } catch (IOException e) {
            problem = "cannot save models in " + folder + " (" + e + "), so they will not outlast a restart";
            LOG.warn(problem);
        }
    }

    /** The model from this disk, or else from Kafka, or nothing if neither has it whole. */
    Optional<Model> obtain(ModelAnnouncement release) {
        if (isOnDisk(release)) {
            try {
                return Optional.of(ModelFile.read(folder.resolve(release.file())));
            } catch (IOException e) {
                damaged.add(release.file());
                LOG.warn("Cannot load model {} from disk: {}", release.version(), e.getMessage());
            }
        }
        try {
            Optional<Model> fetched = courier.fetch(release);
            fetched.ifPresent(model -> save(release, model));
            return fetched;
        } catch (IOException e) {
            LOG.warn("Cannot load model {} from Kafka: {}", release.version(), e.getMessage());
            return Optional.empty();
        }
    }

    /** Deletes the files of dropped releases. One that is newer than all of these may be about to be announced. */
    void keepOnly(List<ModelAnnouncement> kept) {
        if (kept.isEmpty() || !Files.isDirectory(folder)) {
            return;
        }
        Set<String> names = kept.stream().map(ModelAnnouncement::file).collect(Collectors.toSet());
        long newest = kept.get(0).version();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
            for (Path file : files) {
                String name = file.getFileName().toString();
                String version = name.replaceFirst("^\\.?" + PREFIX + "(\\d{1,18})-\\p{XDigit}{8}\\.weft.*", "$1");
                if (!version.equals(name)
                        && Long.parseLong(version) < newest
                        && names.stream().noneMatch(name::contains)) {
                    Files.deleteIfExists(file);
                }
            }
        } catch (IOException e) {
            LOG.warn("Cannot delete old models in {}: {}", folder, e.toString());
        }
    }

    private boolean isOnDisk(ModelAnnouncement release) {
        return !damaged.contains(release.file()) && Files.isRegularFile(folder.resolve(release.file()));
    }
}
