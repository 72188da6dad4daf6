<?xml version="1.0" encoding="utf-8"?>
<nta>
  <declaration>// Clients share a printer, and a spooler serves them in the order of their requests.
const int N = 3;
const int SHORTEST = 2, LONGEST = 5;
typedef int[0,N-1] client_t;

chan submit[client_t], done;
urgent chan start[client_t];</declaration>
  <template>
    <name>Client</name>
    <parameter>const client_t me</parameter>
    <declaration>clock x;</declaration>
    <location id="id0" x="0" y="0"><name x="-16" y="-36">Idle</name></location>
    <location id="id1" x="240" y="0"><name x="212" y="-36">Waiting</name></location>
    <location id="id2" x="120" y="130">
      <name x="88" y="148">Printing</name>
      <label kind="invariant" x="72" y="164">x &lt;= LONGEST</label>
    </location>
    <init ref="id0"/>
    <transition>
      <source ref="id0"/><target ref="id1"/>
      <label kind="synchronisation" x="76" y="-36">submit[me]!</label>
      <label kind="assignment" x="100" y="-20">x = 0</label>
    </transition>
    <transition>
      <source ref="id1"/><target ref="id2"/>
      <label kind="synchronisation" x="192" y="58">start[me]?</label>
      <label kind="assignment" x="192" y="74">x = 0</label>
    </transition>
    <transition>
      <source ref="id2"/><target ref="id0"/>
      <label kind="guard" x="-56" y="58">x &gt;= SHORTEST</label>
      <label kind="synchronisation" x="8" y="74">done!</label>
    </transition>
  </template>
  <template>
    <name>Spooler</name>
    <declaration>client_t jobs[N];
int[0,N] waiting;

void add(client_t client) { jobs[waiting++] = client; }

void advance() {
  int i;
  waiting--;
  for (i = 0; i &lt; waiting; i++) jobs[i] = jobs[i + 1];
  jobs[waiting] = 0;
}</declaration>
    <location id="id3" x="0" y="0"><name x="-56" y="-8">Free</name></location>
    <location id="id4" x="260" y="0"><name x="282" y="-8">Busy</name></location>
    <init ref="id3"/>
    <transition>
      <source ref="id3"/><target ref="id3"/>
      <label kind="select" x="-48" y="-112">c : client_t</label>
      <label kind="synchronisation" x="-48" y="-96">submit[c]?</label>
      <label kind="assignment" x="-48" y="-80">add(c)</label>
      <nail x="-28" y="-60"/><nail x="28" y="-60"/>
    </transition>
    <transition>
      <source ref="id4"/><target ref="id4"/>
      <label kind="select" x="212" y="-112">c : client_t</label>
      <label kind="synchronisation" x="212" y="-96">submit[c]?</label>
      <label kind="assignment" x="212" y="-80">add(c)</label>
      <nail x="232" y="-60"/><nail x="288" y="-60"/>
    </transition>
    <transition>
      <source ref="id3"/><target ref="id4"/>
      <label kind="guard" x="72" y="-52">waiting &gt; 0</label>
      <label kind="synchronisation" x="72" y="-36">start[jobs[0]]!</label>
      <label kind="assignment" x="72" y="-20">advance()</label>
    </transition>
    <transition>
      <source ref="id4"/><target ref="id3"/>
      <label kind="synchronisation" x="110" y="54">done?</label>
      <nail x="200" y="50"/><nail x="60" y="50"/>
    </transition>
  </template>
  <system>system Client, Spooler;</system>
  <queries>
    <query>
      <formula>A[] forall (i : client_t) forall (j : client_t) (Client(i).Printing &amp;&amp; Client(j).Printing) imply i == j</formula>
      <comment>Two clients never print at once.</comment>
    </query>
    <query>
      <formula>E&lt;&gt; Spooler.waiting == N</formula>
      <comment>The queue can be full.</comment>
    </query>
    <query>
      <formula>A[] not deadlock</formula>
      <comment/>
    </query>
    <query>
      <formula>Client(0).Waiting --&gt; Client(0).Printing</formula>
      <comment>Every request is served.</comment>
    </query>
    <query>
      <formula>sup{Client(0).Waiting}: Client(0).x</formula>
      <comment>The longest wait.</comment>
    </query>
  </queries>
</nta>
