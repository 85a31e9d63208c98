package dev.weft.stream.topology;

import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The partitions whose tasks run on this node. The stream threads write; any thread may read. */
public final class OpenPartitions {
    final Map<Integer, PartitionReader> readers = new ConcurrentHashMap<>();

    /** Everyone whom any of them knows to have been hidden or erased. A status is never deleted. */
    final Set<String> usersWithStatus = ConcurrentHashMap.newKeySet();

    /** By partition. It follows later changes. */
    public Map<Integer, PartitionReader> readers() {
        return Collections.unmodifiableMap(readers);
    }

    /** False only if a running task knows of no status for the user. Far quicker than to find a reader and ask it. */
    public boolean mayHaveStatus(String user) {
        return usersWithStatus.contains(user) || readers.isEmpty();
    }
}
