"""What namespaces leave open between processes of one user, closed for the runner and all that it starts.

The filter is not the sandbox. It refuses the few calls by which a program could reach the runner, hold memory that no
process shows, or leave something in the kernel for its next input.
"""

from __future__ import annotations

import ctypes
import errno
import os
import resource
import struct

# Each call's number on x86-64, and in the table that newer architectures share.
REFUSED = {
    "socket": (41, 198),
    "ptrace": (101, 117),
    "process_vm_readv": (310, 270),
    "process_vm_writev": (311, 271),
    "setpriority": (141, 140),
    "sched_setparam": (142, 118),
    "sched_setscheduler": (144, 119),
    "sched_setaffinity": (203, 122),
    "sched_setattr": (314, 274),
    "ioprio_set": (251, 30),
    "shmget": (29, 194),
    "semget": (64, 190),
    "msgget": (68, 186),
    "mq_open": (240, 180),
    "memfd_create": (319, 279),
    "memfd_secret": (447, 447),
    "add_key": (248, 217),
    "request_key": (249, 218),
    "keyctl": (250, 219),
    "setxattr": (188, 5),
    "lsetxattr": (189, 6),
    "fsetxattr": (190, 7),
    "setxattrat": (463, 463),
    "unshare": (272, 97),
    "setns": (308, 268),
    "bpf": (321, 280),
    "perf_event_open": (298, 241),
    "userfaultfd": (323, 282),
    "io_uring_setup": (425, 425),
}
CLONE, CLONE3, PRLIMIT = (56, 220), (435, 435), (302, 261)
# For each machine, the kernel's name of its architecture and its column in the numbers above.
ARCHITECTURES = {"x86_64": (0xC000003E, 0), "aarch64": (0xC00000B7, 1), "riscv64": (0xC00000F3, 1)}

LOAD, IF_EQUAL, IF_AT_LEAST, IF_ANY_BIT, RETURN = 0x20, 0x15, 0x35, 0x45, 0x06
NUMBER, ARCHITECTURE, FIRST_ARGUMENT = 0, 4, 16
ALLOW, REFUSE, UNKNOWN_CALL = 0x7FFF0000, 0x50000 | errno.EPERM, 0x50000 | errno.ENOSYS
X32_CALLS, CLONE_NEWUSER = 0x40000000, 0x10000000
PR_SET_DUMPABLE, PR_SET_SECCOMP, PR_SET_NO_NEW_PRIVS, SECCOMP_MODE_FILTER = 4, 22, 38, 2

STACK_BYTES = 16 << 20
OPEN_FILES = 256


def confine(file_bytes: int, processes: int | None) -> None:
    """`processes` is None where the back end counts them itself."""
    if os.getpid() != 1 or os.getuid() == 0:
        raise RuntimeError("the runner must be the first process of its namespace, and not root")
    lower_limit(resource.RLIMIT_CORE, 0)
    lower_limit(resource.RLIMIT_STACK, STACK_BYTES)
    lower_limit(resource.RLIMIT_NOFILE, OPEN_FILES)
    lower_limit(resource.RLIMIT_FSIZE, file_bytes)
    if processes is not None:
        lower_limit(resource.RLIMIT_NPROC, processes)
    code = ctypes.create_string_buffer(_filter())
    program = ctypes.create_string_buffer(struct.pack("HP", len(code) // 8, ctypes.addressof(code)))
    _prctl(PR_SET_DUMPABLE, 0)  # closes the runner's memory and descriptors under /proc
    _prctl(PR_SET_NO_NEW_PRIVS, 1)
    _prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, ctypes.addressof(program))


def lower_limit(kind: int, value: int) -> None:
    ceiling = resource.getrlimit(kind)[1]
    value = value if ceiling == resource.RLIM_INFINITY else min(value, ceiling)
    resource.setrlimit(kind, (value, value))


def _filter() -> bytes:
    """A BPF program. A jump gives the number of steps to skip when its test holds, and when it does not."""
    architecture, column = ARCHITECTURES[os.uname().machine]
    refuse, allow = (RETURN, 0, 0, REFUSE), (RETURN, 0, 0, ALLOW)
    first_argument = (LOAD, 0, 0, FIRST_ARGUMENT)
    steps = [(LOAD, 0, 0, ARCHITECTURE), (IF_EQUAL, 1, 0, architecture), refuse]
    steps += [(LOAD, 0, 0, NUMBER), (IF_AT_LEAST, 0, 1, X32_CALLS), refuse]
    for numbers in REFUSED.values():
        steps += [(IF_EQUAL, 0, 1, numbers[column]), refuse]
    # A filter cannot see clone3's flags; told that there is no such call, the C library falls back on clone.
    steps += [(IF_EQUAL, 0, 1, CLONE3[column]), (RETURN, 0, 0, UNKNOWN_CALL)]
    steps += [(IF_EQUAL, 0, 4, CLONE[column]), first_argument, (IF_ANY_BIT, 0, 1, CLONE_NEWUSER), refuse, allow]
    steps += [(IF_EQUAL, 0, 3, PRLIMIT[column]), first_argument, (IF_EQUAL, 1, 0, 0), refuse, allow]
    return b"".join(struct.pack("HBBI", *step) for step in steps)


def _prctl(option: int, first: int, second: int = 0) -> None:
    arguments = [ctypes.c_ulong(value) for value in (first, second, 0, 0)]
    if ctypes.CDLL(None, use_errno=True).prctl(option, *arguments) != 0:
        raise OSError(ctypes.get_errno(), f"prctl({option}) failed")
