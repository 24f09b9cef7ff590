# SPDX-License-Identifier: LGPL-2.1-or-later
"""A stand-in for BlueZ, with simulated patients: bluez.py BUS_ADDRESS

bluez.h lists the commands. The template that comes with dbusmock has neither
GATT nor a radio.
"""

import os
import sys
import time
from typing import Any, Callable, Optional

import dbus
import dbus.mainloop.glib
import dbus.service
from dbusmock import mockobject
from gi.repository import GLib

from patient import Patient

ADAPTER = "org.bluez.Adapter1"
DEVICE = "org.bluez.Device1"
SERVICE = "org.bluez.GattService1"
CHARACTERISTIC = "org.bluez.GattCharacteristic1"
ADAPTER_PATH = "/org/bluez/hci0"
TICK_MS = 40
# In seconds. The real ones are longer: an unheard device stays for 30.
CONNECT_TIMEOUT, SUPERVISION_TIMEOUT, TEMPORARY_TIMEOUT = 3.0, 1.0, 3.0

SIG = "0000{}-0000-1000-8000-00805f9b34fb".format
NORDIC = "6e40000{}-b5a3-f393-e0a9-e50e24dcca9e".format
WRITE = ["write-without-response", "write"]
# Each kind's service, and its characteristics with their flags.
PROFILES = {
    "plx": (
        SIG("1822"),
        {
            SIG("2a5e"): ["indicate"],
            SIG("2a5f"): ["notify"],
            SIG("2a60"): ["read"],
        },
    ),
    "nordic": (NORDIC(1), {NORDIC(2): WRITE, NORDIC(3): ["notify"]}),
    "berry": (
        "49535343-fe7d-4ae5-8fa9-9fafd205e455",
        {
            "49535343-8841-43f4-a8d4-ecbe34729bb3": WRITE,
            "49535343-1e4d-4bd9-ba61-23c647249616": ["notify"],
        },
    ),
    "other": (SIG("180f"), {SIG("2a19"): ["read"]}),
}


def refuse(name: str, message: str) -> Exception:
    error: Exception = dbus.exceptions.DBusException(
        message, name="org.bluez.Error." + name
    )
    return error


def strings(items: Any) -> Any:
    return dbus.Array(items, signature="s")


class Peripheral:
    """A device in the air, whether or not BlueZ knows of it."""

    def __init__(self, address: str, kind: str, name: str) -> None:
        self.address, self.kind, self.name = address, kind, name
        self.patient = Patient(kind)
        self.is_near, self.is_locked, self.is_mute = True, False, False
        self.to_drop, self.held_until = 0, 0.0
        self.is_temporary, self.written = True, b""


class Node(mockobject.DBusMockObject):
    def __init__(
        self, root: "Root", path: str, interface: str, **properties: Any
    ) -> None:
        super().__init__(
            root.bus_name, path, interface, properties, os.devnull
        )
        self.root, self.object_manager, self.values = root, root, properties
        mockobject.objects[path] = self
        self.object_manager_emit_added(path)

    def change(self, **properties: Any) -> None:
        """None takes a property away."""
        news = {
            k: v
            for k, v in properties.items()
            if v is not None and (k == "Value" or v != self.values.get(k))
        }
        gone = [
            k
            for k, v in properties.items()
            if v is None and self.values.pop(k, None) is not None
        ]
        self.values.update(news)
        if news or gone:
            signal = dbus.lowlevel.SignalMessage(
                self.path, dbus.PROPERTIES_IFACE, "PropertiesChanged"
            )
            signal.append(self.interface, news, gone, signature="sa{sv}as")
            self.connection.send_message(signal)

    def remove(self) -> None:
        self.object_manager_emit_removed(self.path)
        self.remove_from_connection()
        del mockobject.objects[self.path]


class Characteristic(Node):
    def __init__(
        self,
        device: "Device",
        service: str,
        handle: int,
        uuid: str,
        flags: list[str],
    ) -> None:
        self.peripheral, self.flags = device.peripheral, flags
        self.listeners: set[str] = set()
        optional = (
            {"Notifying": False} if flags[0] in ("notify", "indicate") else {}
        )
        super().__init__(
            device.root,
            f"{service}/char{handle:04x}",
            CHARACTERISTIC,
            UUID=uuid,
            Flags=strings(flags),
            Service=dbus.ObjectPath(service),
            Value=dbus.ByteArray(b""),
            **optional,
        )

    def require(self, *flags: str) -> None:
        if not set(flags) & set(self.flags):
            raise refuse("NotSupported", "Operation is not supported")
        if self.peripheral.is_locked:
            raise refuse("NotPermitted", "Not paired")

    def forget(self, client: str) -> None:
        if client in self.listeners:
            self.listeners.remove(client)
            self.change(Notifying=bool(self.listeners))

    @dbus.service.method(CHARACTERISTIC, sender_keyword="client")
    def StartNotify(self, client: str) -> None:
        self.require("notify", "indicate")
        self.listeners.add(client)
        self.change(Notifying=True)

    @dbus.service.method(CHARACTERISTIC, sender_keyword="client")
    def StopNotify(self, client: str) -> None:
        if client not in self.listeners:
            raise refuse("Failed", "No notify session started")
        self.forget(client)

    @dbus.service.method(
        CHARACTERISTIC, in_signature="a{sv}", out_signature="ay"
    )
    def ReadValue(self, options: Any) -> bytes:
        self.require("read")
        # As PLX Features, this announces the pulse amplitude index.
        self.change(Value=dbus.ByteArray(b"\x40\x00"))
        return bytes(self.values["Value"])

    @dbus.service.method(CHARACTERISTIC, in_signature="aya{sv}")
    def WriteValue(self, value: Any, options: Any) -> None:
        self.require(*WRITE)
        self.peripheral.written += bytes(value)


class Device(Node):
    def __init__(self, root: "Root", peripheral: Peripheral) -> None:
        self.peripheral, self.heard = peripheral, time.monotonic()
        self.service: Optional[Node] = None
        self.characteristics: list[Characteristic] = []
        self.attempt: Optional[
            tuple[float, Callable[[], None], Callable[[Exception], None]]
        ] = None
        address, name = peripheral.address, peripheral.name
        # An advertisement need not name the services, so one kind is known
        # by its name alone.
        advertised = (
            []
            if peripheral.kind == "berry"
            else [PROFILES[peripheral.kind][0]]
        )
        super().__init__(
            root,
            f"{ADAPTER_PATH}/dev_{address.replace(':', '_')}",
            DEVICE,
            Address=address,
            AddressType="public",
            Alias=name or address.replace(":", "-"),
            UUIDs=strings(advertised),
            Adapter=dbus.ObjectPath(ADAPTER_PATH),
            RSSI=dbus.Int16(-60),
            Paired=False,
            Trusted=False,
            Blocked=False,
            Connected=False,
            ServicesResolved=False,
            **({"Name": name} if name else {}),
        )

    @dbus.service.method(DEVICE, async_callbacks=("reply", "fail"))
    def Connect(
        self, reply: Callable[[], None], fail: Callable[[Exception], None]
    ) -> None:
        if not self.root.is_powered():
            raise refuse("NotReady", "Resource Not Ready")
        if self.attempt:
            raise refuse("InProgress", "In Progress")
        if self.values["Connected"]:
            reply()
        else:
            self.attempt = (time.monotonic() + CONNECT_TIMEOUT, reply, fail)

    @dbus.service.method(DEVICE)
    def Disconnect(self) -> None:
        if self.attempt:
            self.attempt[2](refuse("Failed", "le-connection-abort-by-local"))
        self.change(ServicesResolved=False)
        for node in self.characteristics + (
            [self.service] if self.service else []
        ):
            node.remove()
        self.attempt, self.service, self.characteristics = None, None, []
        self.change(Connected=False)

    def resolve_services(self) -> None:
        uuid, characteristics = PROFILES[self.peripheral.kind]
        self.service = Node(
            self.root,
            self.path + "/service0010",
            SERVICE,
            UUID=uuid,
            Primary=True,
            Device=dbus.ObjectPath(self.path),
        )
        self.characteristics = [
            Characteristic(self, self.service.path, 0x11 + 3 * i, *item)
            for i, item in enumerate(characteristics.items())
        ]
        self.change(UUIDs=strings([SIG("1800"), uuid]), ServicesResolved=True)

    def notify(self, packet: bytes) -> None:
        for characteristic in self.characteristics:
            if characteristic.listeners and "notify" in characteristic.flags:
                characteristic.change(Value=dbus.ByteArray(packet))

    def tick(self, now: float) -> None:
        is_near = self.peripheral.is_near
        if self.values["Connected"]:
            self.heard = now if is_near else self.heard
            if now > self.heard + SUPERVISION_TIMEOUT:
                self.Disconnect()
            elif is_near and not self.service:
                self.resolve_services()
        elif self.attempt and is_near:
            self.change(Connected=True)
            self.attempt[1]()
            self.attempt, self.heard = None, now
        elif self.attempt and now > self.attempt[0]:
            self.Disconnect()


class Adapter(Node):
    def __init__(self, root: "Root") -> None:
        self.searchers: set[str] = set()
        self.filters: dict[str, list[str]] = {}
        self.devices: dict[str, Device] = {}
        super().__init__(
            root,
            ADAPTER_PATH,
            ADAPTER,
            Address="00:00:5E:00:53:00",
            AddressType="public",
            Name="test",
            Alias="test",
            Powered=True,
            Discovering=False,
            Roles=strings(["central"]),
        )

    def require_power(self) -> None:
        if not self.values["Powered"]:
            raise refuse("NotReady", "Resource Not Ready")

    @dbus.service.method(
        ADAPTER, in_signature="a{sv}", sender_keyword="client"
    )
    def SetDiscoveryFilter(self, wishes: Any, client: str) -> None:
        self.require_power()
        if set(wishes) - {
            "UUIDs",
            "RSSI",
            "Pathloss",
            "Transport",
            "DuplicateData",
            "Discoverable",
            "Pattern",
        }:
            raise refuse(
                "InvalidArguments", "Invalid arguments in method call"
            )
        self.filters[client] = list(wishes.get("UUIDs", []))

    @dbus.service.method(ADAPTER, sender_keyword="client")
    def StartDiscovery(self, client: str) -> None:
        self.require_power()
        if client in self.searchers:
            raise refuse("InProgress", "Operation already in progress")
        self.searchers.add(client)
        self.change(Discovering=True)

    @dbus.service.method(ADAPTER, sender_keyword="client")
    def StopDiscovery(self, client: str) -> None:
        self.require_power()
        if client not in self.searchers:
            raise refuse("Failed", "No discovery started")
        self.forget(client)

    def forget(self, client: str) -> None:
        self.searchers.discard(client)
        self.filters.pop(client, None)
        if not self.searchers:
            self.change(Discovering=False)
            for device in self.devices.values():
                device.change(RSSI=None)

    def switch_off(self) -> None:
        for device in self.devices.values():
            device.Disconnect()
        for client in list(self.searchers):
            self.forget(client)
        self.change(Powered=False)

    def finds(self, peripheral: Peripheral) -> bool:
        advertised = (
            None
            if peripheral.kind == "berry"
            else PROFILES[peripheral.kind][0]
        )
        wishes = [self.filters.get(client) for client in self.searchers]
        return peripheral.is_near and any(
            not uuids or advertised in uuids for uuids in wishes
        )

    def tick(self, peripheral: Peripheral, now: float) -> None:
        device = self.devices.get(peripheral.address)
        if not device:
            if self.finds(peripheral):
                self.devices[peripheral.address] = Device(
                    self.root, peripheral
                )
            return
        device.tick(now)
        if device.values["Connected"]:
            return
        if self.finds(peripheral):
            device.heard = now
            device.change(RSSI=dbus.Int16(-60 - int(2 * now) % 5))
        elif (
            peripheral.is_temporary
            and not device.attempt
            and now > device.heard + TEMPORARY_TIMEOUT
        ):
            self.devices.pop(peripheral.address).remove()


class Root(mockobject.DBusMockObject):
    def __init__(self, bus: Any) -> None:
        super().__init__(
            dbus.service.BusName("org.bluez", bus),
            "/",
            "test.Air",
            {},
            os.devnull,
            True,
        )
        self.air: dict[str, Peripheral] = {}
        self.adapter: Optional[Adapter] = Adapter(self)
        bus.add_signal_receiver(
            self.forget, "NameOwnerChanged", dbus.BUS_DAEMON_IFACE
        )
        GLib.timeout_add(TICK_MS, self.tick)

    def is_powered(self) -> bool:
        return bool(self.adapter and self.adapter.values["Powered"])

    def forget(self, client: str, old_owner: str, new_owner: str) -> None:
        """A client's sessions end with it, but its connections do not."""
        for node in list(mockobject.objects.values()):
            if not new_owner and isinstance(node, (Adapter, Characteristic)):
                node.forget(client)

    def find_device(self, address: str) -> Optional[Device]:
        return self.adapter.devices.get(address) if self.adapter else None

    def tick(self) -> bool:
        now = time.monotonic()
        for peripheral in self.air.values():
            if self.adapter:
                self.adapter.tick(peripheral, now)
            device = self.find_device(peripheral.address)
            for packet in (
                peripheral.patient.take_packets()
                if now >= peripheral.held_until
                else []
            ):
                if peripheral.to_drop > 0:
                    peripheral.to_drop -= 1
                elif device and peripheral.is_near and not peripheral.is_mute:
                    device.notify(packet)
        return True

    def command_adapter(self, verb: str) -> str:
        adapter = self.adapter = self.adapter or Adapter(self)
        if verb == "on":
            adapter.change(Powered=True)
        elif verb in ("off", "away"):
            adapter.switch_off()
        elif verb != "searchers":
            raise ValueError(verb)
        if verb == "away":
            for node in [*adapter.devices.values(), adapter]:
                node.remove()
            self.adapter = None
        return str(len(adapter.searchers))

    @dbus.service.method("test.Air", in_signature="s", out_signature="s")
    def Tell(self, command: str) -> str:
        subject, verb, rest = (command.split(" ", 2) + [""])[:3]
        if subject == "adapter":
            return self.command_adapter(verb)
        if verb in PROFILES:
            self.air[subject] = Peripheral(subject, verb, rest)
            return ""
        peripheral, device = self.air[subject], self.find_device(subject)
        if verb in ("leave", "return"):
            peripheral.is_near = verb == "return"
        elif verb in ("lock", "unlock"):
            peripheral.is_locked = verb == "lock"
        elif verb in ("mute", "unmute"):
            peripheral.is_mute = verb == "mute"
        elif verb == "keep":
            peripheral.is_temporary = False
        elif verb == "drop":
            peripheral.to_drop = int(rest)
        elif verb == "hold":
            peripheral.held_until = time.monotonic() + float(rest)
        elif verb == "send" and device:
            device.notify(bytes.fromhex(rest))
        elif verb == "written":
            return peripheral.written.hex(" ").upper()
        elif verb == "state":
            return (
                "unknown"
                if not device
                else "known"
                if not device.values["Connected"]
                else "notifying"
                if any(c.listeners for c in device.characteristics)
                else "connected"
            )
        else:
            raise ValueError(command)
        return ""


if __name__ == "__main__":
    dbus.mainloop.glib.DBusGMainLoop(set_as_default=True)
    mockobject.objects["/"] = Root(dbus.bus.BusConnection(sys.argv[1]))
    GLib.MainLoop().run()
